# @package _global_
# Covariances of time-delayed channels, in the tangent space (pyRiemann; needs the riemann extra)
defaults:
  - override /preprocessing: mu_beta
model:
  _target_: sklearn.pipeline.make_pipeline
  _args_:
    - {_target_: pyriemann.estimation.TimeDelayCovariances, delays: 4, estimator: oas}
    - {_target_: pyriemann.tangentspace.TangentSpace, metric: riemann}
    - {_target_: sklearn.linear_model.LogisticRegression, C: 1.0, max_iter: 1000}
