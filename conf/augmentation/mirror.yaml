# Each trial again with the hemispheres, and left and right, exchanged
_target_: mibench.augmentation.mirror.Mirror
