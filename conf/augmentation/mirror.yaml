# A copy of each trial with the hemispheres exchanged, and left and right exchanged in its label
_target_: mibench.augmentation.mirror.Mirror
