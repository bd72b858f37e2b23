"""The names and positions of electrodes, and the caps and headsets that carry them."""
