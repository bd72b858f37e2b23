# Calibrate on a new subject's first trials. Sweep protocol.trials to see how many are needed
_target_: mibench.evaluation.calibration.Calibration
trials: 20  # The number of calibration trials. The test set is always the later half of the subject's trials.
validation: 0.15
split_windows: false
