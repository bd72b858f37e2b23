# Remove the independent components that follow the eyes, in each recording
ica_eyes:
  _target_: mibench.preprocessing.signal.eye_removal.RemoveEyeComponents
  n_components: 20  # At most. There are fewer if the recording has fewer independent channels.
  method: fastica  # or infomax
  l_freq: 1.0  # ICA is fitted on a copy that is high-passed at this frequency, and applied to the unfiltered signal.
  threshold: 0.5  # A component is removed if its correlation with an eye signal, at 1-10 Hz, is above this.
  random_state: 0
