# In each batch, a random shift of each trial in time
_target_: mibench.augmentation.by_batch.Shift
seconds: 0.1  # the largest shift, in either direction
