# Folds of whole subjects: how well does it work on a new person?
_target_: mibench.evaluation.protocols.SubjectIndependent
folds: 5
validation: 0.15
split_windows: false
