title: "Tang, Li and Sun 2017, section 3.2"
data: {name: the authors' recordings, subjects: 2, channels: 28, classes: 2, sfreq: 1000}
task: left_right
anova: true
protocols:
  paper:
    label: per subject
    overrides: [protocol=within_subject, protocol.test_fraction=0.2, protocol.validation=0.1]
quick: [trainer.max_epochs=20]
rows:
  - {name: CNN, published: 0.8641, overrides: [model=tang_cnn], quick: true}
  - {name: power + SVM, published: 0.7717, overrides: [model=power_svm], quick: true}
  - {name: CSP + SVM, published: 0.8261, overrides: [model=csp_svm], quick: true}
  - {name: AR + SVM, published: 0.8125, overrides: [model=ar_svm], quick: true}
