"""Runs jobs and sweeps. `runner.py` holds the main path."""
