preprocessing:
  channels: null
  sfreq: null
  reference: null
  notch: null
  l_freq: 8
  h_freq: 32
  order: 4
  causal: false
  tmin: 0.0
  tmax: 3.0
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
  shrinkage: null
  features:
    _target_: mibench.preprocessing.spatial.Csp
    n_filters: 6
optimizer: null
trainer: null
dataset:
  _target_: mibench.data.recordings.Recordings
  root: null
  classes: null
  subjects: null
  sessions: null
  runs: null
  task: null
  exclude: null
  channels: null
  eog: false
  pattern: null
  drop_artifacts: true
  events: null
  signals: null
  sfreq: null
  unit: null
  channel_names: null
  axes: null
  epoch_start: null
  sorted_by_class: false
protocol:
  _target_: mibench.evaluation.protocols.KFold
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
  dataset: recordings
  preprocessing: mu_beta
  augmentation: none
  model: csp_lda
  protocol: kfold
