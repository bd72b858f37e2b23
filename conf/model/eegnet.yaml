# @package _global_
# EEGNet (Lawhern 2018)
model:
  _target_: mibench.models.networks.eegnet.EEGNet
optimizer:
  lr: 0.003
trainer:
  max_epochs: 40
  batch_size: 64
  schedule: cosine
