# @package _global_
# Filter-bank CSP with mutual-information selection (Ang 2008)
defaults:
  - override /preprocessing: broadband
model:
  _target_: mibench.models.classical.Lda
  shrinkage: auto
  features:
    _target_: mibench.preprocessing.spatial.FilterBankCsp
    bands: [[4, 8], [8, 12], [12, 16], [16, 20], [20, 24], [24, 28], [28, 32], [32, 36], [36, 40]]
    n_filters: 4
    n_features: 12
