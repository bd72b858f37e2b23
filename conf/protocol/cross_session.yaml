# One model per subject, tested on sessions that it has not seen
_target_: mibench.evaluation.protocols.CrossSession
train_sessions: null  # with neither given, each session is held out in turn
test_sessions: null
unit: session  # or run: hold out runs, which the two keys above then name
pooled: false  # one model for all subjects
validation: 0.15
split_windows: false
