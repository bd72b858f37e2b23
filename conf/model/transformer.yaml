# @package _global_
# safadi: a transformer over chunks from a pretrained autoencoder
defaults:
  - override /preprocessing: safadi
model:
  _target_: mibench.models.networks.transformer.Transformer
  chunk: 10
  width: 128
  heads: 8
  blocks: 1
  dropout: 0.5
  pretrain_steps: 200
  pretrain_rate: 0.001
trainer:
  patience: 10
  batch_size: 64
  schedule: constant
