"""The search of a folder for recordings, the reading of each file, and the checks that need all of the files."""
