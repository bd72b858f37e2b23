title: "Altan, Yayık and Kutlu 2021, Table 1"
data: {name: EEGMMI left/right, subjects: 109, channels: 64, classes: 2, sfreq: 160}
task: left_right
protocols:
  # The authors' code tests on a random 600 of the pooled trials of 62 subjects.
  paper: {label: pooled trials, overrides: [protocol=holdout, protocol.test_fraction=0.215]}
variants:
  30 Hz high-pass: [preprocessing=highpass30]
  no filter: [preprocessing=raw]
quick: [trainer.max_epochs=10]
rows:
  - {name: Welch power + MLP, published: null, overrides: [model=welch_mlp], quick: true}
  - {name: ConvNet + MLP 110-140, published: 0.8017, overrides: [model=convnet_mlp, model.fc1=110, model.fc2=140]}
  - {name: ConvNet + MLP 60-180, published: 0.8217, overrides: [model=convnet_mlp, model.fc1=60, model.fc2=180]}
  - {name: ConvNet + MLP 90-230, published: 0.8383, overrides: [model=convnet_mlp, model.fc1=90, model.fc2=230], quick: true}
  - {name: ConvNet SGDM 140-90, published: 0.8350, overrides: [model=convnet, optimizer=sgdm, optimizer.lr=0.001, model.fc1=140, model.fc2=90]}
  - {name: ConvNet SGDM 110-210, published: 0.8517, overrides: [model=convnet, optimizer=sgdm, optimizer.lr=0.001, model.fc1=110, model.fc2=210]}
  - {name: ConvNet SGDM 70-110, published: 0.8517, overrides: [model=convnet, optimizer=sgdm, optimizer.lr=0.001, model.fc1=70, model.fc2=110], quick: true}
  - {name: ConvNet RMSprop 110-110, published: 0.8467, overrides: [model=convnet, optimizer=rmsprop, model.fc1=110, model.fc2=110]}
  - {name: ConvNet RMSprop 120-130, published: 0.8683, overrides: [model=convnet, optimizer=rmsprop, model.fc1=120, model.fc2=130]}
  - {name: ConvNet RMSprop 90-220, published: 0.8767, overrides: [model=convnet, optimizer=rmsprop, model.fc1=90, model.fc2=220], quick: true}
  - {name: ConvNet Adam 210-100, published: 0.8367, overrides: [model=convnet, model.fc1=210, model.fc2=100]}
  - {name: ConvNet Adam 170-120, published: 0.8383, overrides: [model=convnet, model.fc1=170, model.fc2=120]}
  - {name: ConvNet Adam 70-230, published: 0.8483, overrides: [model=convnet], quick: true}
  - {name: ConvNet + ELM 330, published: 0.8800, overrides: [model=convnet_elm, model.neurons=330]}
  - {name: ConvNet + ELM 300, published: 0.8883, overrides: [model=convnet_elm, model.neurons=300]}
  - {name: ConvNet + ELM 410, published: 0.9017, overrides: [model=convnet_elm], quick: true}
  - {name: ConvNet + LuELM 100, published: 0.8850, overrides: [model=convnet_luelm, model.neurons=100]}
  - {name: ConvNet + LuELM 410, published: 0.8933, overrides: [model=convnet_luelm, model.neurons=410]}
  - {name: ConvNet + LuELM 370, published: 0.9033, overrides: [model=convnet_luelm], quick: true}
