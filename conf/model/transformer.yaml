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
  # The loss stays flat for the first 100 to 200 steps, and stopping early there would keep an untrained network.
  patience: 20
  batch_size: 16
  schedule: constant
