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
