# Folds of whole subjects, which estimate the accuracy on a new person
_target_: mibench.evaluation.protocols.SubjectIndependent
folds: 5
validation: 0.15
split_windows: false
