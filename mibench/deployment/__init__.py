"""Saved models, and the commands that make or use them: train, predict, calibrate, live and export. Private."""
