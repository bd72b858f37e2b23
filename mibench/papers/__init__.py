"""`mibench reproduce`: a paper's table beside ours. Private."""
