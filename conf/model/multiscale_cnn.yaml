# @package _global_
# safadi: temporal kernels of four lengths, then a spatial layer
defaults:
  - override /preprocessing: safadi
model:
  _target_: mibench.models.networks.multiscale_cnn.MultiscaleCNN
optimizer:
  lr: 0.001
trainer:
  patience: 10
  batch_size: 64
  schedule: constant
