# New trials from segments of one subject's trials of one class
_target_: mibench.augmentation.recombine.Recombine
segments: 8
copies: 1
