# @package _global_
# uyulan2021: two convolutions and three LSTMs on windows of principal components
defaults:
  - override /preprocessing: uyulan2021
model:
  _target_: mibench.models.networks.cnn_lstm.CnnLstm
trainer:
  max_epochs: 400
  batch_size: 64
  schedule: constant
