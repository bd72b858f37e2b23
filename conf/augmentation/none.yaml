# The training trials as they are
_target_: mibench.augmentation.base.Augmentation
