"""One thin file per command; the only place that prints. Private."""
