# @package _global_
# The adversarial network with a reader, a signal step, a fitted step, a protocol and a metric of the lab's own
defaults:
  - adversarial
  - _self_
  - override /dataset: recordings
  - override /protocol: later_subjects
dataset:
  reader: parts.read_lab
  classes: [left_hand, right_hand]
preprocessing:
  signal:
    loud: {_target_: parts.mark_loud_channels, ratio: 5}
  steps:
    clip: {_target_: parts.Clip, kept: 0.999}
metrics:
  worst_recall: {_target_: parts.worst_recall}
