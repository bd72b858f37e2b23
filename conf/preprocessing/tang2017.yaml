# tang2017: 28 sensorimotor channels, 8-30 Hz, 1-4 s
defaults: [raw, _self_]
channels: [FC5, FC3, FC1, FCz, FC2, FC4, FC6, C5, C3, C1, Cz, C2, C4, C6,
           CP5, CP3, CP1, CPz, CP2, CP4, CP6, P5, P3, P1, Pz, P2, P4, P6]
l_freq: 8
h_freq: 30
tmin: 1.0
tmax: 4.0
