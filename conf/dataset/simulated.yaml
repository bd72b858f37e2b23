# Seeded synthetic EEG with effects of known size
_target_: mibench.data.simulated.Simulated
subjects: 1-10
channels: null
task: left_right  # left_right, fists_feet, fists_feet_rest or four_class
sessions: 2  # the number of sessions, or which ones as a list or a range
runs: null  # each simulated session has only one run
trials: 40  # the number of trials per session
n_chans: 19  # 8, 19 or 64
sfreq: 160
effect: 0.7  # the share of mu and beta amplitude lost over the opposite motor cortex
gaze: 0.0  # a glance towards the cued side; 1 is about 40 µV beside the eyes
muscle: 0.0  # 40-65 Hz activity over the temporal muscle on the cued side
anticipation: 0.0  # the same loss of amplitude as effect, but in the 2 s before the cue
seed: 0
