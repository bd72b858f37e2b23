# 8-30 Hz from 0.5 s after the cue, which keeps slow eye potentials out
defaults: [raw, _self_]
l_freq: 8
h_freq: 30
tmin: 0.5
