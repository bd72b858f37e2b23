# The information transfer rate in bits per minute. It needs seconds_per_trial
bits_per_minute:
  _target_: mibench.evaluation.own_metrics.BitsPerMinute
  seconds_per_trial: ???  # From one decision to the next, with the cue and the pause.
