# @package _global_
# safadi: ShallowConvNet (Schirrmeister 2017)
defaults:
  - override /preprocessing: safadi
model:
  _target_: mibench.models.networks.shallow_convnet.ShallowConvNet
  filters: 40
  kernel: 25
  pool: 75
  pool_stride: 15
  dropout: 0.5
trainer:
  patience: 10
  batch_size: 64
  schedule: constant
