trainer:
  max_epochs: 2
  patience: 6
  batch_size: 100
  schedule: constant
  step_epochs: 10
  step_factor: 0.1
  channel_dropout: 0.0
  refit: true
  accelerator: auto
seed: 0
jobs: 1
threads: 1
engine: local
output_dir: null
mlflow:
  enabled: true
  experiment: null
dataset:
  _target_: mibench.data.simulated.Simulated
  subjects: 1-3
  channels: null
  task: left_right
  sessions: 1
  trials: 12
  n_chans: 8
  sfreq: 160
  effect: 0.3
  gaze: 0.0
  muscle: 0.0
  anticipation: 0.0
  seed: 0
preprocessing:
  channels:
  - C3
  - C4
  - Fp1
  - Fp2
  - P7
  - P8
  - O1
  - O2
  sfreq: null
  reference: null
  notch: null
  l_freq: null
  h_freq: null
  order: 4
  causal: false
  tmin: 0.0
  tmax: 2
  baseline: mean
  normalise: null
  align: null
  window: 1.0
  stride: 0.25
  standardise: false
  pca: null
  ica: false
  balance: false
augmentation:
  _target_: mibench.augmentation.base.Augmentation
optimizer:
  _target_: mibench.training.levenberg_marquardt.LevenbergMarquardt
  damping: 0.001
  damping_factor: 10
protocol:
  _target_: mibench.evaluation.protocols.SubjectIndependent
  folds: 3
  validation: 0.15
  split_windows: false
model:
  _target_: mibench.models.networks.mlp.MLP
  fc1: 6
  fc2: 5
  activation: sigmoid
  output: linear
  features:
    _target_: mibench.preprocessing.features.BandPowers
    bands:
    - - 1
      - 4
    - - 4
      - 8
    - - 8
      - 14
    - - 14
      - 30
    - - 30
      - 80
    log: true
    samples: false
choices:
  dataset: simulated
  preprocessing: majoros2021
  augmentation: none
  model: bandpower_mlp
  optimizer: lm
  protocol: subject_independent
