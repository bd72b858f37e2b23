# @package _global_
# ATCNet: convolutions, attention and a temporal convolutional network (Altaheri 2022)
model:
  _target_: mibench.models.networks.atcnet.ATCNet
  filters: 16
  depth: 2
  kernel1: 64
  kernel2: 16
  pool1: 8
  pool2: 7
  windows: 5
  heads: 2
  head_width: 8
  tcn_blocks: 2
  tcn_kernel: 4
  dropout: 0.3
  attention_dropout: 0.5
  max_norm: 0.25
optimizer:
  lr: 0.002
trainer:
  max_epochs: 40
  batch_size: 64
  schedule: cosine
