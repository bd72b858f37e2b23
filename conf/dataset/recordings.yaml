# Your own files: EDF, BDF, GDF, BrainVision, EEGLAB, FIF, XDF, BIDS, BCI2000, CSV, NumPy, MATLAB and more
_target_: mibench.data.recordings.Recordings
root: null  # a file, or a folder that is searched
reader: null  # for another format: module.function, from a path to an MNE Raw or Epochs
classes: null  # [left_hand,right_hand], or {left:[769],right:[770]}; null takes the labels of epoched files
subjects: null
sessions: null
runs: null
task: null  # the task or tasks to read from a BIDS folder
exclude: null  # files or folders to leave out: paths from the root, or patterns with *
channels: null
eog: false  # keep EOG channels
pattern: null  # chooses files and names their ids, such as "{subject}/{session}_{run}.edf" or "{class}/*.npy"
drop_artifacts: true  # drop the trials that the files reject, or that touch a span marked as bad
# The remaining keys supply what a file does not state.
events: null  # the channel, column, field, stream or variable with the events, or "annotations" or "arrays"
signals: null  # the XDF stream, or the variable, with the EEG
sfreq: null  # the sampling rate in Hz, for tables, arrays and XDF
unit: null  # the unit of the values in the file: V, mV, uV or nV
channel_names: null  # a list for channels that are only numbered, or a mapping from old name to new
axes: null  # the order of an array's axes, such as [samples,channels,trials]
epoch_start: null  # seconds from the cue to the first sample of each epoch, in epoched files
sorted_by_class: false  # true if the classes were recorded in a mixed order, and the files or epochs sorted afterwards
