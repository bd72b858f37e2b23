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
  align: riemann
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
  _target_: mibench.models.ensemble.Ensemble
  members:
  - preprocessing:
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
      align: riemann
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
      _target_: mibench.models.ridge.Ridge
      features:
        _target_: mibench.preprocessing.transfer.WhitenedSlowPotentials
        segment: 0.05
        decay: 2.0
        whitening_shrinkage: 0.2
        mirror: true
    optimizer: null
    trainer: null
    choices:
      preprocessing: raw
      augmentation: none
      model: slow_ridge
  - preprocessing:
      channels: null
      sfreq: null
      reference: null
      notch: null
      l_freq: 8
      h_freq: 30
      order: 4
      causal: false
      tmin: 0.5
      tmax: null
      baseline: mean
      normalise: null
      align: riemann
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
      _target_: mibench.models.ridge.Ridge
      features:
        _target_: mibench.preprocessing.transfer.FilterBankTangent
        bands:
        - - 9
          - 14
        - - 18
          - 30
        decay: 1.0
        personal_bands:
        - - 8
          - 10
        - - 9
          - 11
        - - 10
          - 12
        - - 11
          - 13
        - - 8
          - 14
        - - 12
          - 15
        - - 15
          - 19
        - - 19
          - 23
        - - 23
          - 30
        personal_decay: 2.0
        mirror: true
    optimizer: null
    trainer: null
    choices:
      preprocessing: rhythm
      augmentation: none
      model: rhythm_ridge
  combine: product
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
  preprocessing: raw
  augmentation: none
  model: ensemble
  protocol: subject_independent
  experiment: best
