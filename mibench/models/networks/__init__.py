"""The torch networks, one per file. Each maps (batch, n_chans, n_times) to (batch, n_outputs). Private.

The networks are built from the fast layers in `layers/`. `tests/models/networks/textbook.py` writes each of them but
the MLP again with ordinary torch layers, in a function with the name of its file, and tests compare the two. "Maps" are
feature maps, and "taps" are the samples of a kernel.
"""
