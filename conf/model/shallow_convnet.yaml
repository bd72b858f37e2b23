# @package _global_
# safadi: ShallowConvNet (Schirrmeister 2017)
defaults:
  - override /preprocessing: safadi
model:
  _target_: mibench.models.networks.shallow_convnet.ShallowConvNet
optimizer:
  lr: 0.0001
trainer:
  patience: 10
  batch_size: 64
  schedule: constant
