"""Errors, files, hashing and the cache: what every layer uses. Private."""
