"""Errors, files, hashing, settings and the cache: what every layer uses. Private."""
