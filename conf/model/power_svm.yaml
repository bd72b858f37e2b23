# @package _global_
# tang2017: power in the best 4 Hz band, and an SVM
defaults:
  - override /preprocessing: tang2017
model:
  _target_: mibench.models.classical.Svm
  C: [0.1, 1, 10]
  inner_folds: 10
  features:
    _target_: mibench.preprocessing.features.BestBandPower
    fmin: 8
    fmax: 30
    width: 4
    segment: null
