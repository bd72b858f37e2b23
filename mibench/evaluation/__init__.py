"""Protocols, the fold runner, metrics, statistics and the run folder. Private."""
