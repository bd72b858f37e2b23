"""What every other package uses: errors, files, hashing, settings and the cache. This package is private."""
