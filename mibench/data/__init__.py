"""Datasets, the reading of recordings from files, and the `Trials` type. This package is not public API."""
