"""`mibench inspect`: what a dataset holds, before any training. Private."""
