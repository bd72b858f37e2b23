title: "Majoros, Oniga and Xie 2021, section 4"
data: {name: EEGMMI fists/feet/rest, channels: 8, classes: 3, sfreq: 160, stride: 1}
task: fists_feet_rest
per_window: true
runs: [6]
overrides: [model=bandpower_mlp]
protocols:
  paper:
    label: random windows
    overrides: [protocol=holdout, protocol.test_fraction=0.3, protocol.split_windows=true]
  by_trial: {label: split by trial, overrides: [protocol=holdout, protocol.test_fraction=0.3]}
quick: [trainer.max_epochs=15]
# The paper steps its windows by one sample. With many subjects that would take hours, so they keep the model's stride.
one_subject: {full: [preprocessing.stride=0.00625], quick: [preprocessing.stride=0.05]}
# `subjects` is how many the paper used; the column of unseen subjects uses at least 10.
rows:
  - name: raw samples
    published: 0.562
    subjects: 1
    overrides: [model.features=null, preprocessing.window=0.00625]
    quick: true
  - name: raw samples and power, window 80
    published: 0.915
    subjects: 1
    overrides: [model.features.samples=true, preprocessing.window=0.5]
  - name: power, window 40
    published: 0.7864
    subjects: 1
    overrides: [preprocessing.window=0.25]
    quick: true
  - name: power, window 60
    published: 0.869
    subjects: 1
    overrides: [preprocessing.window=0.375]
  - name: power, window 80
    published: 0.9152
    subjects: 1
    overrides: [preprocessing.window=0.5]
  - name: power, window 100
    published: 0.9376
    subjects: 1
    overrides: [preprocessing.window=0.625]
  - name: power, window 120
    published: 0.9589
    subjects: 1
    overrides: [preprocessing.window=0.75]
  - name: power, window 140
    published: 0.9757
    subjects: 1
    overrides: [preprocessing.window=0.875]
  - name: power, window 160
    published: 0.9862
    subjects: 1
    overrides: [preprocessing.window=1.0]
    quick: true
  - name: power, window 180
    published: 0.9834
    subjects: 1
    overrides: [preprocessing.window=1.125]
  - name: power, window 200
    published: 0.9799
    subjects: 1
    overrides: [preprocessing.window=1.25]
  - name: power, tested on another run
    published: 0.421
    subjects: 1
    runs: [6, 10]
    protocol: [protocol=cross_session, protocol.unit=run]
    quick: true
  - name: power, three runs
    published: 0.081
    subjects: 1
    metric: mse
    runs: [6, 10, 14]
  - name: power, new subject
    published: 0.207
    subjects: 50
    metric: mse
    protocol: [protocol=holdout, protocol.unit=subject, protocol.test_fraction=0.02]
    quick: true
  - name: normalised per window
    published: 0.207
    subjects: 50
    overrides: [preprocessing.normalise=window]
    metric: mse
    protocol: [protocol=holdout, protocol.unit=subject, protocol.test_fraction=0.02]
  - name: normalised per recording
    published: 0.216
    subjects: 50
    overrides: [preprocessing.normalise=recording]
    metric: mse
    protocol: [protocol=holdout, protocol.unit=subject, protocol.test_fraction=0.02]
  - name: ICA activations
    published: 0.204
    subjects: 50
    overrides: [preprocessing.ica=true, model.features=null, preprocessing.window=0.00625]
    metric: mse
    protocol: [protocol=holdout, protocol.unit=subject, protocol.test_fraction=0.02]
  - name: ICA power
    published: 0.199
    subjects: 50
    overrides: [preprocessing.ica=true]
    metric: mse
    protocol: [protocol=holdout, protocol.unit=subject, protocol.test_fraction=0.02]
    quick: true
  - name: balanced, 60-60
    published: 0.715
    subjects: 10
    overrides: [preprocessing.balance=true, model.fc1=60, model.fc2=60]
    metric: balanced_accuracy
    published_hours: 100
