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
  _target_: mibench.models.classical.Logistic
  C: 1.0
  features:
    _target_: mibench.preprocessing.spatial.Tangent
optimizer: null
trainer: null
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
  seed: 3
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
  preprocessing: mu_beta
  augmentation: none
  model: tangent_lr
  protocol: subject_independent
