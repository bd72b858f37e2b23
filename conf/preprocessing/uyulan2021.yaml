# uyulan2021: 8-30 Hz, 0-4 s, standardised, 4 principal components, windows of 125 samples
defaults: [raw, _self_]
sfreq: 250
l_freq: 8
h_freq: 30
order: 5
tmax: 4.0
standardise: true
pca: 4
window: 0.5
