"""Where the folds are fitted: in this process, in local worker processes, or on a Ray cluster."""
