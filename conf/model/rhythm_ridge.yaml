# @package _global_
# Filter-bank tangent vectors and ridge regression
defaults:
  - override /preprocessing: rhythm
model:
  _target_: mibench.models.ridge.Ridge
  features:
    _target_: mibench.preprocessing.transfer.FilterBankTangent
    bands: [[9, 14], [18, 30]]
    decay: 1.0
    personal_bands: [[8, 10], [9, 11], [10, 12], [11, 13], [8, 14], [12, 15], [15, 19], [19, 23], [23, 30]]
    personal_decay: 2.0
    mirror: true
