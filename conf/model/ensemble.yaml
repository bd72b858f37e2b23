# @package _global_
# Any models together; each member is a model's name, with overrides if you like
model:
  _target_: mibench.models.ensemble.Ensemble
  members: [slow_ridge, tangent_lr]
  combine: mean  # mean, product or stack
