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
  tmax: null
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
  _target_: mibench.models.ridge.Ridge
  features:
    _target_: mibench.preprocessing.rhythms.FramedRhythms
    bands:
    - - 8
      - 11
    - - 11
      - 14
    - - 14
      - 19
    - - 19
      - 30
    frame: 0.5
    decay: 2.0
    mirror: true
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
  model: framed_ridge
  protocol: subject_independent
  experiment: bci
