# @package _global_
# safadi: spatial and temporal convolutions into a bidirectional LSTM
defaults:
  - override /preprocessing: safadi
model:
  _target_: mibench.models.networks.st_cnn_lstm.StCnnLstm
  spatial_filters: 128
  spatial_kernel: 11
  temporal_filters: 64
  temporal_kernel: 24
  temporal_layers: 4
  pool: 20
  hidden: 76
  dropout: 0.5
  attention: false
trainer:
  patience: 10
  batch_size: 64
  schedule: constant
