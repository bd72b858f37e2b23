# One model per subject, tested on sessions that it was not trained on
_target_: mibench.evaluation.protocols.CrossSession
train_sessions: null  # If this and test_sessions are both null, each session is held out in turn.
test_sessions: null
unit: session  # With "run", runs are held out instead, and the two keys above name runs.
pooled: false  # If true, one model is trained for all subjects.
validation: 0.15
split_windows: false
