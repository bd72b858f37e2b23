# @package _global_
# Common spatial patterns and linear discriminant analysis
defaults:
  - override /preprocessing: mu_beta
model:
  _target_: mibench.models.classical.Lda
  shrinkage: null
  features:
    _target_: mibench.preprocessing.spatial.Csp
    n_filters: 6
