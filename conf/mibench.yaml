# The default settings. A primary config of your own begins its defaults list with this file, as config.yaml does.
defaults:
  - _self_
  - dataset: simulated
  - preprocessing: raw
  - augmentation: none
  - optimizer: adam
  - loss: null
  - scheduler: null
  - callbacks: null
  - protocol: subject_independent
  - model: convnet_luelm

# How networks train. These are altan2021's values; other models bring their own.
# Any other key is an argument of Lightning's Trainer.
trainer:
  max_epochs: 100
  patience: 15  # epochs without a better validation loss; null trains to the end and keeps the last epoch
  batch_size: 100
  schedule: auto  # step, cosine or constant; auto is step for a built-in network, and constant for your own
  step_epochs: 10
  step_factor: 0.1
  warmup_epochs: 0
  channel_dropout: 0.0
  refit: false  # train again on training and validation trials, for the best number of epochs
  accelerator: auto  # auto, cpu, cuda or mps
  batch: [x, y]  # what a LightningModule is given; subject, session and run may follow
  init: null  # a saved model, or a .safetensors file, whose weights the network starts from

metrics: null  # functions of (labels, probabilities), as in metrics.NAME._target_=module.function

seed: 0
jobs: auto  # folds at once; it changes no prediction
threads: 1  # per fold
engine: local  # local or ray
output_dir: null
keep_models: false  # true saves each fold's model in the run's folder
fresh: false  # true computes everything again, whatever is cached or finished
skip_impossible: false  # true leaves out the jobs of a sweep whose settings do not fit together
mlflow:
  enabled: true
  experiment: null  # MLFLOW_EXPERIMENT_NAME, else mibench
  run_name: null  # null names a run after its model, dataset and overrides
  tags: null  # such as mlflow.tags.study=pilot
