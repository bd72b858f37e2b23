# @package _global_
# safadi: spatial and temporal convolutions into a bidirectional LSTM
defaults:
  - override /preprocessing: safadi
model:
  _target_: mibench.models.networks.st_cnn_lstm.StCnnLstm
  attention: false
optimizer:
  lr: 0.0001
trainer:
  patience: 10
  batch_size: 64
  schedule: constant
