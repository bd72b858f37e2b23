# Leave trials with large amplitudes out of training. Test trials always stay
reject:
  _target_: mibench.preprocessing.rejection.RejectByAmplitude
  threshold: 150  # Microvolts from peak to peak, in any channel of the filtered trial.
