"""Protocols, one fold, metrics, ranking and a run's record. Private."""
