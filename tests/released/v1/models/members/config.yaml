trainer: null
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
  standardise: false
  pca: null
  ica: false
  balance: false
augmentation:
  _target_: mibench.augmentation.base.Augmentation
optimizer: null
protocol:
  _target_: mibench.evaluation.protocols.SubjectIndependent
  folds: 3
  validation: 0.15
  split_windows: false
model:
  _target_: mibench.models.ensemble.Ensemble
  members:
  - preprocessing:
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
      align: euclidean
      window: null
      stride: null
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
    choices:
      preprocessing: mu_beta
      augmentation: none
      model: csp_lda
  - preprocessing:
      channels: null
      sfreq: 100
      reference: null
      notch: null
      l_freq: null
      h_freq: null
      order: 4
      causal: false
      tmin: 0.0
      tmax: null
      baseline: mean
      normalise: recording
      align: null
      window: null
      stride: null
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
    choices:
      preprocessing: raw
      augmentation: none
      model: slow_lda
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
      align: null
      window: null
      stride: null
      standardise: false
      pca: null
      ica: false
      balance: false
    augmentation:
      _target_: mibench.augmentation.base.Augmentation
    model:
      _target_: mibench.models.networks.eegnet.EEGNet
      filters: 8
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
    choices:
      preprocessing: raw
      augmentation: none
      model: eegnet
      optimizer: adam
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
      align: null
      window: null
      stride: null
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
          align: null
          window: null
          stride: null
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
        choices:
          preprocessing: mu_beta
          augmentation: none
          model: tangent_lr
      combine: mean
    optimizer: null
    trainer: null
    choices:
      preprocessing: raw
      augmentation: none
      model: ensemble
  combine: stack
choices:
  dataset: simulated
  preprocessing: raw
  augmentation: none
  model: ensemble
  protocol: subject_independent
