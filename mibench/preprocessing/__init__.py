"""Filtering and epoching of recordings, the steps that are fitted on a fold, and features. This package is private."""
