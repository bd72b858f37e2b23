"""One reader per file format. Each imports its library only when it is called. Private."""
