# Several datasets as one: their common channels, span and classes, at the lowest of their rates
_target_: mibench.data.pool.Pool
members: null  # each is a dataset's name with its overrides, such as ['eegmmi dataset.subjects=1-20',bciiv2b]
subjects: null  # such as [eegmmi:1-10,bciiv2b]; an id without a member's name is taken from each member
channels: null  # some of the common channels; null takes them all
classes: null  # some of the members' classes; null takes those that all members have
