# @package _global_
# majoros2021: five band powers per channel into a sigmoid MLP
defaults:
  - override /preprocessing: majoros2021
  - override /optimizer: lm
model:
  _target_: mibench.models.networks.mlp.MLP
  fc1: 20
  fc2: 20
  activation: sigmoid
  output: linear
  features:
    _target_: mibench.preprocessing.features.BandPowers
    bands: [[1, 4], [4, 8], [8, 14], [14, 30], [30, 80]]
    log: true
    samples: false  # true adds the window's last raw sample. features=null gives the raw samples alone.
trainer:
  max_epochs: 1000
  patience: 6
  schedule: constant
