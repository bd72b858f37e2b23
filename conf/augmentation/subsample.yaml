# safadi: four half-rate views of each trial's first half; their predictions are averaged
_target_: mibench.augmentation.subsample.Subsample
noise: 0.5  # This much Gaussian noise, in µV, is added to one view in training.
