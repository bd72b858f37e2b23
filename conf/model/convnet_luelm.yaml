# @package _global_
# altan2021: the ConvNet's features into an extreme learning machine, solved by LU
model:
  _target_: mibench.models.heads.ConvNetElm
  neurons: 370
  solver: lu
  ridge: null  # null chooses the penalty on the validation trials.
  fc1: 70
  fc2: 230
  dropout: 0.5
