"""`mibench compare`, which ranks finished runs and tests their differences with paired statistics. Private."""
