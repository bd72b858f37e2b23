"""`mibench reproduce`: runs the experiments of a paper's table, and shows both sets of scores. Private."""
