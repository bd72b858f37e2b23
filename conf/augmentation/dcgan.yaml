# safadi: trials from a DCGAN, fitted on each fold's subsampled training trials
_target_: mibench.augmentation.gan.Dcgan
subsample: true  # Apply augmentation=subsample first, as Safadi's report does.
steps: 500
critic_steps: 1
lr: 0.001
trials_per_class: 256
batch_size: 16
width: 64
