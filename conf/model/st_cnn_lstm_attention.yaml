# @package _global_
# safadi: st_cnn_lstm with attention from the last step
defaults:
  - override /preprocessing: safadi
model:
  _target_: mibench.models.networks.st_cnn_lstm.StCnnLstm
  attention: true
optimizer:
  lr: 0.0001
trainer:
  patience: 10
  batch_size: 64
  schedule: constant
