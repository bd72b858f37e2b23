"""The tables, figures and HTML pages of runs and sweeps, and the parts that other commands reuse. Private."""
