"""Extra training trials, made from the training side of a fold alone. Private."""
