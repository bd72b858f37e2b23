# @package _global_
# safadi: DeepConvNet (Schirrmeister 2017)
defaults:
  - override /preprocessing: safadi
model:
  _target_: mibench.models.networks.deep_convnet.DeepConvNet
  filters: [25, 50, 100, 200]
  kernel: null  # null is 10, or 5 if the trials are too short.
  pool: null  # null is 3, or 2 if the trials are too short.
  dropout: 0.5
trainer:
  patience: 10
  batch_size: 64
  schedule: constant
