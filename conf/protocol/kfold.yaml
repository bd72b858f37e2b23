# Stratified folds over pooled trials: test subjects are also trained on
_target_: mibench.evaluation.protocols.KFold
folds: 10
validation: 0.15
split_windows: false
