"""From what a reader found to a `Recording`: units, bad spans and channels, what is not EEG, cues and classes."""
