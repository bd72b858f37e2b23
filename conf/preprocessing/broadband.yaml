# 4-40 Hz from 0.5 s after the cue, for filter banks
defaults: [raw, _self_]
l_freq: 4
h_freq: 40
tmin: 0.5
