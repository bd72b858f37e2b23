"""Whole jobs, from a configuration to stored results. Private."""
