# @package _global_
# safadi: four convolution blocks
defaults:
  - override /preprocessing: safadi
model:
  _target_: mibench.models.networks.cnn.CNN
  filters: [25, 50, 100, 200]
  kernel: 10
  pool: 3
  dropout: 0.5
trainer:
  patience: 10
  batch_size: 64
  schedule: constant
