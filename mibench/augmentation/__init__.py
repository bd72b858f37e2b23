"""Augmentations, which make extra training trials from a fold's training trials alone. Private."""
