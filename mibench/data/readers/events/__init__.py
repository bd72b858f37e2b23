"""Helpers that find the events of a recording: in trigger channels, in tables and in sidecar files."""
