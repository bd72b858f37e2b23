# safadi: trials from a conditional Wasserstein GAN with gradient penalty
_target_: mibench.augmentation.gan.CwganGp
subsample: true  # Apply augmentation=subsample first, as Safadi's report does.
steps: 100
critic_steps: 10
lr: 0.005
trials_per_class: 256
batch_size: 16
width: 64
gradient_penalty: 10.0
