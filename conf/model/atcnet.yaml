# @package _global_
# ATCNet: convolutions, attention and a temporal network (Altaheri 2022)
model:
  _target_: mibench.models.networks.atcnet.ATCNet
optimizer:
  lr: 0.002
trainer:
  max_epochs: 40
  batch_size: 64
  schedule: cosine
