# @package _global_
# An ensemble of any models; each member is a model's name, with optional overrides
model:
  _target_: mibench.models.ensemble.Ensemble
  members: [slow_ridge, tangent_lr]
  combine: mean  # mean, product or stack
