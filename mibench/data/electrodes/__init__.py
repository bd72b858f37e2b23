"""The names and scalp positions of electrodes, and the channel layouts of known caps and headsets."""
