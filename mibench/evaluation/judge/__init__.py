"""The judge: all the checks of whether a score can be believed. `judging.py` runs the checks of the design."""
