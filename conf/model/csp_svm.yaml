# @package _global_
# tang2017: common spatial patterns and an SVM
defaults:
  - override /preprocessing: tang2017
model:
  _target_: mibench.models.classical.Svm
  C: [0.1, 1, 10]
  inner_folds: 10
  features:
    _target_: mibench.preprocessing.spatial.Csp
    n_filters: 6
