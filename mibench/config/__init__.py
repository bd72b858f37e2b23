"""Turns overrides and YAML files into one typed, checked configuration. Private."""
