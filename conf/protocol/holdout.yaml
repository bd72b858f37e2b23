# One split, of pooled trials or of whole subjects
_target_: mibench.evaluation.protocols.Holdout
test_fraction: 0.2
unit: trial  # or subject
test_subjects: null  # name them, such as 17-20
validation: 0.15
split_windows: false
