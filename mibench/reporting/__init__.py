"""The tables, figures and pages of runs and sweeps, and the parts that capabilities share. Private."""
