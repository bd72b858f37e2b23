# Any motor-imagery dataset of MOABB, by dataset.name (needs the moabb extra)
_target_: mibench.data.moabb_dataset.Moabb
name: null  # a class of moabb.datasets, such as BNCI2014_001
options: null  # arguments of that class, such as {accept:true}
subjects: null
sessions: null
runs: null
channels: null
classes: null  # some of its events; null takes all
eog: false  # keep EOG channels
drop_artifacts: null  # null drops what MOABB marks as bad; true also the trials that the files reject; false keeps all
epoch_start: null  # seconds from the cue to the start of MOABB's interval; null takes what is known of the dataset
sorted_by_class: null  # whether the classes were recorded in a mixed order and sorted afterwards; null looks at the epochs
