# @package _global_
# tang2017: autoregressive coefficients and an SVM
defaults:
  - override /preprocessing: tang2017
model:
  _target_: mibench.models.classical.Svm
  C: [0.1, 1, 10]
  inner_folds: 10
  features:
    _target_: mibench.preprocessing.features.Autoregression
    order: 6
