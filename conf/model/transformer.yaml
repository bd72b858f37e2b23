# @package _global_
# safadi: a transformer over chunks from a pretrained autoencoder
defaults:
  - override /preprocessing: safadi
model:
  _target_: mibench.models.networks.transformer.Transformer
optimizer:
  lr: 0.0001
trainer:
  patience: 10
  batch_size: 64
  schedule: constant
