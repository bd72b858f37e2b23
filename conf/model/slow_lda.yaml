# @package _global_
# Slow potentials (100 ms means) and shrinkage LDA; sensitive to eye movements
model:
  _target_: mibench.models.classical.Lda
  shrinkage: auto
  features:
    _target_: mibench.preprocessing.features.SlowPotentials
    segment: 0.1
