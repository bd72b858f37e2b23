# @package _global_
# altan2021: the ConvNet's features into a tanh MLP
model:
  _target_: mibench.models.heads.ConvNetMlp
  fc1: 100
  fc2: 75
  head_lr: 0.01
  head_batch_size: 1
  convnet_fc1: 70
  convnet_fc2: 230
  dropout: 0.5
