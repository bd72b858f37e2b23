"""The command line: one module per command, and their helpers. No other package prints. Private."""
