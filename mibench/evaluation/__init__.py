"""Evaluation protocols, the fitting of one fold, metrics, the ranking of runs, and a run's stored result. Private."""
