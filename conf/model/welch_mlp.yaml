# @package _global_
# altan2021: 8-12 Hz Welch power into a tanh MLP
defaults:
  - override /optimizer: gd
model:
  _target_: mibench.models.networks.mlp.MLP
  fc1: 100
  fc2: 75
  activation: tanh
  output: tanh
  features:
    _target_: mibench.preprocessing.features.Spectrum
    method: welch  # or morlet
    fmin: 8
    fmax: 12
    resolution: 1.67
trainer:
  batch_size: 1
  schedule: constant
