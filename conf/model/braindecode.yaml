# @package _global_
# Any network of braindecode, by model.name (needs the braindecode extra)
model:
  _target_: mibench.models.networks.braindecode_network.BraindecodeNetwork
  name: EEGNet
trainer:
  batch_size: 64
  schedule: constant
