# @package _global_
# The best decoder of 8-30 Hz from 0.5 s after the cue: it aligns to whole sessions, unlike bci
defaults:
  - override /model: rhythm_ridge
  - override /preprocessing: rhythm
preprocessing:
  align: riemann
