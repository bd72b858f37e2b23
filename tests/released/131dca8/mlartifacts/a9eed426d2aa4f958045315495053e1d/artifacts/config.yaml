preprocessing:
  channels: null
  sfreq: null
  reference: null
  notch: null
  l_freq: null
  h_freq: null
  order: 4
  causal: false
  tmin: 0.0
  tmax: null
  baseline: mean
  normalise: null
  align: null
  window: null
  stride: null
  stream: null
  standardise: false
  pca: null
  ica: false
  balance: false
augmentation:
  _target_: mibench.augmentation.base.Augmentation
model:
  _target_: mibench.models.classical.Lda
  shrinkage: auto
  features:
    _target_: mibench.preprocessing.features.SlowPotentials
    segment: 0.1
optimizer: null
trainer: null
dataset:
  _target_: mibench.data.simulated.Simulated
  subjects: 1-3
  channels: null
  task: left_right
  sessions: 2
  runs: null
  trials: 12
  n_chans: 8
  sfreq: 160
  effect: 0.4
  gaze: 1
  muscle: 0.0
  anticipation: 0.0
  seed: 0
protocol:
  _target_: mibench.evaluation.protocols.SubjectIndependent
  folds: 3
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
  preprocessing: raw
  augmentation: none
  model: slow_lda
  protocol: subject_independent
