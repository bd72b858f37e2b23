# A single train-test split, of pooled trials or of whole subjects
_target_: mibench.evaluation.protocols.Holdout
test_fraction: 0.2
unit: trial  # With "subject", whole subjects are held out.
test_subjects: null  # The subjects to test on, such as 17-20. They replace test_fraction.
validation: 0.15
split_windows: false
