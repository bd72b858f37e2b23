# No filter: the whole trial from the cue, less each channel's offset
channels: null  # those of them that the data has; dataset.channels wins
sfreq: null  # resample to this rate
reference: null  # or average
notch: null
l_freq: null  # Butterworth edges, in Hz
h_freq: null
order: 4
causal: false  # filter forwards only, in place of zero phase
tmin: 0.0  # seconds from the cue
tmax: null  # null is the dataset's trial length
baseline: mean  # subtract the trial's mean, or that of its first 0.1 s (start), or nothing (null)
normalise: null  # window, or recording (which uses the test subject's unlabelled signal)
align: null  # euclidean or riemann, by a whole session's unlabelled signal; or running, by the past alone
window: null  # seconds; the windows of a trial stay on one side, and their probabilities are averaged
stride: null
stream: null  # seconds; `train` also fits a decoder of such windows, for --sliding and `live`
standardise: false
pca: null  # components to keep
ica: false  # Infomax
balance: false  # train on equally many of each class
