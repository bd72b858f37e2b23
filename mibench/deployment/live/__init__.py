"""Decodes a signal while it is recorded: from an LSL stream, or from a file played back."""
