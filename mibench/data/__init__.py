"""Recordings, trials, datasets, file readers and downloads. Private."""
