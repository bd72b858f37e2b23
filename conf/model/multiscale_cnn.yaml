# @package _global_
# safadi: temporal kernels of four lengths, then a spatial layer
defaults:
  - override /preprocessing: safadi
model:
  _target_: mibench.models.networks.multiscale_cnn.MultiscaleCNN
  kernels: [65, 41, 27, 17]
  filters: 32
  pool: 20
  dropout: 0.5
trainer:
  patience: 10
  batch_size: 64
  schedule: constant
