# One model per subject, in stratified folds of that subject's trials
_target_: mibench.evaluation.protocols.WithinSubject
folds: 5
test_fraction: null  # If set, each subject's trials are split once, instead of into folds.
validation: 0.15
split_windows: false
