# BCI Competition IV 2a: 9 subjects, 2 sessions, 22 channels, 250 Hz; hands, feet and tongue
_target_: mibench.data.bciiv2.BciIv2a
root: null  # a folder of BNCI .mat files, or of GDF and label files; null downloads
subjects: null
sessions: null
runs: null
channels: null
classes: null  # some of left_hand, right_hand, feet, tongue; null takes all
eog: false  # keep the three EOG channels
drop_artifacts: false  # leave out the trials that the files flag
url: null  # a mirror of your own; null tries BNCI Horizon's two servers
