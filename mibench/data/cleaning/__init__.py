"""Conversion of a reader's output to a `Recording`: units, channel names and types, bad data, cues and classes."""
