# 8-32 Hz, 0-3 s after the cue, as in MOABB
defaults: [raw, _self_]
l_freq: 8
h_freq: 32
tmax: 3.0
