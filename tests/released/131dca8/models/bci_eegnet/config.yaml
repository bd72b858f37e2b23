preprocessing:
  channels: null
  sfreq: null
  reference: null
  notch: null
  l_freq: 8
  h_freq: 30
  order: 4
  causal: true
  tmin: 0.5
  tmax: 2
  baseline: mean
  normalise: null
  align: running
  window: null
  stride: null
  stream: 2.0
  standardise: false
  pca: null
  ica: false
  balance: false
augmentation:
  _target_: mibench.augmentation.base.Augmentation
model:
  _target_: mibench.models.networks.eegnet.EEGNet
  filters: 2
  depth: 2
  kernel: 64
  separable_kernel: 16
  pool1: 4
  pool2: 8
  dropout: 0.25
  max_norm: 1.0
  norm_momentum: 0.1
optimizer:
  _target_: torch.optim.Adam
  lr: 0.003
  betas:
  - 0.9
  - 0.99
  eps: 1.0e-08
  weight_decay: 0.0
trainer:
  max_epochs: 2
  patience: 15
  batch_size: 64
  schedule: cosine
  step_epochs: 10
  step_factor: 0.1
  channel_dropout: 0.0
  refit: true
  accelerator: auto
dataset:
  _target_: mibench.data.simulated.Simulated
  subjects: 1-3
  channels:
  - C3
  - C4
  - P7
  - P8
  task: left_right
  sessions: 1
  runs: null
  trials: 12
  n_chans: 8
  sfreq: 160
  effect: 0.4
  gaze: 0.0
  muscle: 0.0
  anticipation: 0.0
  seed: 0
protocol:
  _target_: mibench.evaluation.protocols.SubjectIndependent
  folds: 5
  validation: 0.15
  split_windows: false
seed: 0
jobs: 1
threads: 1
engine: local
output_dir: null
mlflow:
  enabled: true
  experiment: null
choices:
  dataset: simulated
  preprocessing: rhythm
  augmentation: none
  model: eegnet
  optimizer: adam
  protocol: subject_independent
  based_on: bci
