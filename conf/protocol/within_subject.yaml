# One model per subject, in stratified folds of that subject's trials
_target_: mibench.evaluation.protocols.WithinSubject
folds: 5
test_fraction: null  # one split per subject, in place of folds
validation: 0.15
split_windows: false
