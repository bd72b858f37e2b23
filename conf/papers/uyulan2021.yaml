title: "Uyulan 2021, section 4"
data: {name: BCI IV 2a with EOG, subjects: 9, channels: 25, classes: 4, sfreq: 250}
task: four_class
per_window: true
eog: true
overrides: [model=cnn_lstm]
protocols:
  paper:
    label: random windows
    overrides: [protocol=holdout, protocol.test_fraction=0.1, protocol.validation=0.1, protocol.split_windows=true]
  by_trial:
    label: split by trial
    overrides: [protocol=holdout, protocol.test_fraction=0.1, protocol.validation=0.1]
quick: [trainer.max_epochs=5]
# The figures of its 90/10 split. Ten folds within the 90 gave 0.9562 and 0.9462.
rows:
  - {name: CNN-LSTM, published: 0.9698, full: [trainer.patience=null], quick: true}
  - {name: CNN-LSTM, metric: kappa, published: 0.9597, full: [trainer.patience=null], quick: true}
  - {name: CNN-LSTM, metric: auc, published: 0.9798, full: [trainer.patience=null], quick: true}
