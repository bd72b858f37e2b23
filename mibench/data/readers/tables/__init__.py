"""Helpers for the readers of delimited text: its encoding, its columns and its timestamps."""
