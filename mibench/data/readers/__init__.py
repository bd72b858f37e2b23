"""One reader for each file format. A reader imports its library only when it is called. Private."""
