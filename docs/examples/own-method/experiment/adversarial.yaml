# @package _global_
# The adversarial network on aligned 8-30 Hz signals, with mixup
defaults:
  - override /preprocessing: rhythm
  - override /augmentation: mixup
  - override /model: adversarial
preprocessing:
  align: euclidean
trainer:
  batch: [x, y, subject]
  batch_size: 64
  max_epochs: 30
  patience: 10
  gradient_clip_val: 1.0
callbacks:
  ramp:
    _target_: adversarial.RampReversal
    final: 0.1
