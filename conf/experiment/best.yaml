# @package _global_
# The most accurate decoder; it uses anything in the signal, eye movements included
defaults:
  - override /model: ensemble
model:
  members: [slow_ridge, rhythm_ridge]
  combine: product
preprocessing:
  align: riemann
