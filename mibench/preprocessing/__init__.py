"""Signal steps per recording, steps fitted on a fold, and features. Private."""
