# @package _global_
# altan2021: three convolutions and two dense layers
model:
  _target_: mibench.models.networks.convnet.ConvNet
  fc1: 70
  fc2: 230
  dropout: 0.5
