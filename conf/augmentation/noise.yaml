# In each batch, white Gaussian noise
_target_: mibench.augmentation.by_batch.Noise
std: 0.1  # in units of each channel's standard deviation
