"""Writes runs to an MLflow store, and opens its UI. Private."""
