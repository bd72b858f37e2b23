# No augmentation
_target_: mibench.augmentation.base.Augmentation
