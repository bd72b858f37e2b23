"""Jobs, the engines and launchers that compute their folds, and sweeps. Private."""
