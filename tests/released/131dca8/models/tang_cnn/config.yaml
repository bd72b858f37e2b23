preprocessing:
  channels:
  - FC5
  - FC3
  - FC1
  - FCz
  - FC2
  - FC4
  - FC6
  - C5
  - C3
  - C1
  - Cz
  - C2
  - C4
  - C6
  - CP5
  - CP3
  - CP1
  - CPz
  - CP2
  - CP4
  - CP6
  - P5
  - P3
  - P1
  - Pz
  - P2
  - P4
  - P6
  sfreq: null
  reference: null
  notch: null
  l_freq: 8
  h_freq: 30
  order: 4
  causal: false
  tmin: 1.0
  tmax: 2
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
  _target_: mibench.models.networks.tang_cnn.TangCNN
  spatial_filters: 8
  temporal_filters: 5
  kernel: 10
  hidden: 4
  init: lecun
  features:
    _target_: mibench.preprocessing.features.BestBandPower
    fmin: 8
    fmax: 30
    width: 4
    segment: 0.05
optimizer:
  _target_: torch.optim.SGD
  lr: 5.0
  weight_decay: 0.0
trainer:
  max_epochs: 2
  patience: 15
  batch_size: 4
  schedule: constant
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
  preprocessing: tang2017
  augmentation: none
  model: tang_cnn
  optimizer: gd
  protocol: subject_independent
