"""One torch network per file; each maps (batch, n_chans, n_times) to (batch, n_outputs). Private.

A fast form's layer-by-layer twin is the function of its file's name in `tests/models/networks/textbook.py`.
"""
