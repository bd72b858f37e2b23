title: "Safadi, Yeh, Lee and Shreekumar, Table 1"
data: {name: BCI IV 2a, subjects: 9, channels: 22, classes: 4, sfreq: 250}
task: four_class
protocols:
  paper: {label: pooled trials, overrides: [protocol=holdout, protocol.test_fraction=0.173]}  # 443 of 2,558
quick: [trainer.max_epochs=5]
# `full` holds the report's learning rate, which needs more epochs than --quick has.
rows:
  - name: CNN
    published: 0.63
    overrides: [model=cnn]
    full: [optimizer.lr=0.0001]
    quick: true
  - name: CNN, subsampled
    published: 0.71
    overrides: [model=cnn, augmentation=subsample]
    full: [optimizer.lr=0.0001]
  - name: CNN, with cWGAN-GP
    published: 0.71
    overrides: [model=cnn, augmentation=cwgan_gp]
    full: [optimizer.lr=0.0001]
  - name: DeepConvNet
    published: 0.58
    overrides: [model=deep_convnet]
    full: [optimizer.lr=0.0001]
    quick: true
  - name: DeepConvNet, subsampled
    published: 0.65
    overrides: [model=deep_convnet, augmentation=subsample]
    full: [optimizer.lr=0.0001]
  - name: DeepConvNet, with cWGAN-GP
    published: 0.69
    overrides: [model=deep_convnet, augmentation=cwgan_gp]
    full: [optimizer.lr=0.0001]
  - name: ShallowConvNet
    published: 0.61
    overrides: [model=shallow_convnet]
    full: [optimizer.lr=0.0001]
    quick: true
  - name: ShallowConvNet, subsampled
    published: 0.67
    overrides: [model=shallow_convnet, augmentation=subsample]
    full: [optimizer.lr=0.0001]
    quick: true
  - name: ShallowConvNet, with cWGAN-GP
    published: 0.69
    overrides: [model=shallow_convnet, augmentation=cwgan_gp]
    full: [optimizer.lr=0.0001]
    quick: true
  - name: Multi-scale CNN
    published: 0.717
    overrides: [model=multiscale_cnn]
    quick: true
  - name: CNN + LSTM
    published: 0.747
    overrides: [model=st_cnn_lstm]
    full: [optimizer.lr=0.0001]
    quick: true
  - name: CNN + LSTM + attention
    published: 0.709
    overrides: [model=st_cnn_lstm_attention]
    full: [optimizer.lr=0.0001]
    quick: true
  - name: Transformer
    published: 0.31
    overrides: [model=transformer]
    full: [optimizer.lr=0.0001, trainer.batch_size=64]
    quick: true
  - name: Transformer, subsampled
    published: 0.5
    overrides: [model=transformer, augmentation=subsample]
    full: [optimizer.lr=0.0001, trainer.batch_size=64]
