"""The one judge of whether a score can be believed. `judging.py` gathers what the other files find."""
