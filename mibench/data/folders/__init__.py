"""Searching a folder for recordings, reading them, and finding duplicates among them."""
