# @package _global_
# safadi: four convolution blocks
defaults:
  - override /preprocessing: safadi
model:
  _target_: mibench.models.networks.cnn.CNN
optimizer:
  lr: 0.0001
trainer:
  patience: 10
  batch_size: 64
  schedule: constant
