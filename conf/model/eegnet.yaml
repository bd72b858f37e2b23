# @package _global_
# EEGNet (Lawhern 2018)
model:
  _target_: mibench.models.networks.eegnet.EEGNet
  filters: 8
  depth: 2
  kernel: 64
  separable_kernel: 16
  pool1: 4
  pool2: 8
  dropout: 0.25
  max_norm: 1.0
  norm_momentum: 0.1
optimizer:
  lr: 0.003
trainer:
  max_epochs: 40
  batch_size: 64
  schedule: cosine
