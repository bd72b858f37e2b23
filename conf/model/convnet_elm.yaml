# @package _global_
# altan2021: the ConvNet's features into an extreme learning machine, solved by SVD
model:
  _target_: mibench.models.heads.ConvNetElm
  neurons: 410
  solver: svd
  ridge: null  # null chooses the penalty on the validation trials.
  fc1: 70
  fc2: 230
  dropout: 0.5
