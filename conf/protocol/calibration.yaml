# A new person with a few trials of their own: how many do they need? Sweep protocol.trials
_target_: mibench.evaluation.calibration.Calibration
trials: 20  # their first so many are learned; the test is always their later half
validation: 0.15
split_windows: false
