# safadi: four half-rate views of each trial's first half, averaged at test
_target_: mibench.augmentation.subsample.Subsample
noise: 0.5
