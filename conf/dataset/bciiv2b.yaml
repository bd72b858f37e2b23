# BCI Competition IV 2b: 9 subjects, 5 sessions, 3 channels, 250 Hz; left and right hand
_target_: mibench.data.bciiv2.BciIv2b
root: null  # a folder of BNCI .mat files, or of GDF and label files; null downloads
subjects: null
sessions: null
runs: null
channels: null
classes: null  # null takes left_hand and right_hand
eog: false  # keep the three EOG channels
drop_artifacts: false  # leave out the trials that the files flag
url: null  # a mirror of your own; null tries BNCI Horizon's two servers
