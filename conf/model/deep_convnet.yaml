# @package _global_
# safadi: DeepConvNet (Schirrmeister 2017)
defaults:
  - override /preprocessing: safadi
model:
  _target_: mibench.models.networks.deep_convnet.DeepConvNet
  filters: [25, 50, 100, 200]
  kernel: null
  pool: null
  dropout: 0.5
trainer:
  patience: 10
  batch_size: 64
  schedule: constant
