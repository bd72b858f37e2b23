# @package _global_
# uyulan2021: two convolutions and three LSTMs on windows of principal components
defaults:
  - override /preprocessing: uyulan2021
model:
  _target_: mibench.models.networks.cnn_lstm.CnnLstm
  filters1: 128
  kernel1: 4
  pool: 4
  filters2: 64
  kernel2: 2
  hidden: 25
  layers: 3
  dropout: 0.2
trainer:
  max_epochs: 400
  batch_size: 64
  schedule: constant
