"""`mibench audit`: a configuration beside the controls that show what its score rests on. Private."""
