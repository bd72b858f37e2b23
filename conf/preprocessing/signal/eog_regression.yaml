# Regress the EOG channels out of the EEG, in each recording
eog_regression:
  _target_: mibench.preprocessing.signal.eye_removal.EogRegression
  channels: null  # EEG channels to use in place of EOG, such as [Fp1,Fp2,F7,F8]. They are then removed.
