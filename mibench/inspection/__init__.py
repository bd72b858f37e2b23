"""`mibench inspect`: summarises a dataset before any training, and suggests how to run it. Private."""
