# No filter: the whole trial from the cue, minus each channel's mean
signal: null  # Functions of an MNE Raw, applied first, as in signal.NAME._target_=module.function or signal=laplacian.
channels: null  # Keep these channels, as far as the data has them. dataset.channels overrides this.
sfreq: null  # Resample to this rate, in Hz.
reference: null  # Set it to average for the common average reference.
notch: null  # The frequency of a notch filter, in Hz.
l_freq: null  # l_freq and h_freq are the edges of a Butterworth filter, in Hz.
h_freq: null
order: 4  # The order of the Butterworth filter.
causal: false  # If true, filters run forwards only. Otherwise they are zero-phase.
tmin: 0.0  # The start of a trial, in seconds from the cue.
tmax: null  # The end of a trial. With null, it ends where the dataset's trials end.
baseline: mean  # Subtract the trial's mean (mean), the mean of its first 0.1 s (start), or nothing (null).
normalise: null  # Z-score each channel per window, or per recording (which uses the unlabelled test signal).
align: null  # euclidean and riemann whiten by a whole session's unlabelled signal, and running by the past alone.
window: null  # In seconds. A trial's windows stay on one side of a split, and their probabilities are averaged.
stride: null  # The seconds from one window's start to the next. With null, the windows do not overlap.
stream: null  # In seconds. `train` also fits a decoder for windows of this length, which --sliding and `live` use.
steps: null  # scikit-learn transformers, fitted on the training trials, as in steps.NAME._target_=module.Class.
standardise: false  # Z-score each channel with the statistics of the training trials.
pca: null  # The number of principal components to keep.
ica: false  # Unmix the channels with Infomax ICA.
balance: false  # Train on equally many trials of each class.
