# In each batch, a mix of each trial and its label with another (Zhang 2018)
_target_: mibench.augmentation.by_batch.Mixup
alpha: 0.2
