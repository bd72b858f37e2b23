# As altan2021 describes it: a third-order Butterworth high-pass at 30 Hz
defaults: [raw, _self_]
l_freq: 30
order: 3
