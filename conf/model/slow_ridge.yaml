# @package _global_
# Whitened slow potentials and ridge regression; sensitive to eye movements
model:
  _target_: mibench.models.ridge.Ridge
  features:
    _target_: mibench.preprocessing.transfer.WhitenedSlowPotentials
    segment: 0.05
    decay: 2.0
    whitening_shrinkage: 0.2
    mirror: true
