# majoros2021: the 8 OpenBCI channels, sliding windows of 1 s
defaults: [raw, _self_]
channels: [C3, C4, Fp1, Fp2, P7, P8, O1, O2]
window: 1.0
stride: 0.25
