"""`mibench compare`: finished runs ranked, with paired statistics. Private."""
