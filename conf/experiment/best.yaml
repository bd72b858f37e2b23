# @package _global_
# The best decoder of anything in the signal, eye movements included
defaults:
  - override /model: ensemble
model:
  members: [slow_ridge, rhythm_ridge]
  combine: product
preprocessing:
  align: riemann
