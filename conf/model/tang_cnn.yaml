# @package _global_
# tang2017: a five-layer CNN on 50 ms band power
defaults:
  - override /preprocessing: tang2017
  - override /optimizer: gd
model:
  _target_: mibench.models.networks.tang_cnn.TangCNN
  spatial_filters: 8
  temporal_filters: 5
  kernel: 10
  hidden: 100
  init: paper  # lecun gives larger initial weights, with which the loss falls even if the classes differ little.
  features:
    _target_: mibench.preprocessing.features.BestBandPower
    fmin: 8
    fmax: 30
    width: 4
    segment: 0.05
optimizer:
  lr: 5.0  # This is λ in equations 9 and 10. At 1, the small initial weights barely move before early stopping.
trainer:
  batch_size: 4
  schedule: constant
