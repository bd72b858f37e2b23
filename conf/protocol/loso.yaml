# Leave one subject out
_target_: mibench.evaluation.protocols.LeaveOneSubjectOut
validation: 0.15
split_windows: false
