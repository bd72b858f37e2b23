# @package _global_
# Band covariances of half-second frames, and ridge regression; fast enough to run live
defaults:
  - override /preprocessing: rhythm
model:
  _target_: mibench.models.ridge.Ridge
  features:
    _target_: mibench.preprocessing.rhythms.FramedRhythms
    bands: [[8, 11], [11, 14], [14, 19], [19, 30]]
    frame: 0.5
    decay: 2.0
    mirror: true
