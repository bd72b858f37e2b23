# @package _global_
# Covariances in the Riemannian tangent space, and logistic regression
defaults:
  - override /preprocessing: mu_beta
model:
  _target_: mibench.models.classical.Logistic
  C: 1.0
  features:
    _target_: mibench.preprocessing.spatial.Tangent
