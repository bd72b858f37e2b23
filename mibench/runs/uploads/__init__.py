"""Logs runs and sweeps to MLflow, while they train and when they end."""
