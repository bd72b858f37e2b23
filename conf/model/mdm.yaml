# @package _global_
# Minimum distance to the Riemannian mean of each class (pyRiemann; needs the riemann extra)
defaults:
  - override /preprocessing: mu_beta
model:
  _target_: sklearn.pipeline.make_pipeline
  _args_:
    - {_target_: pyriemann.estimation.Covariances, estimator: oas}
    - {_target_: pyriemann.classification.MDM, metric: riemann}
