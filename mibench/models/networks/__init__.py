"""One torch network per file; each maps (batch, n_chans, n_times) to (batch, n_outputs). Private."""
