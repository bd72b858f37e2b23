# Test on the later subjects, with a model of the earlier ones
_target_: parts.LaterSubjects
n_splits: 2
groups: subject
