# PhysioNet EEG Motor Movement/Imagery: 109 subjects, 64 channels, 160 Hz
_target_: mibench.data.eegmmi.Eegmmi
root: null  # a local copy; null downloads what is needed
subjects: null
channels: null
task: left_right  # left_right, fists_feet, fists_feet_rest or four_class
executed: false  # true uses real movements in place of imagined ones
runs: null  # some of the task's runs, such as [6]
sessions: null  # the dataset has only one session
url: https://physionet.org/files/eegmmidb/1.0.0
