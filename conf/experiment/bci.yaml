# @package _global_
# The best causal decoder of sensorimotor rhythms: for a new person, trial by trial or live
defaults:
  - override /model: framed_ridge
  - override /preprocessing: rhythm
preprocessing:
  causal: true
  align: running
  stream: 2.0
