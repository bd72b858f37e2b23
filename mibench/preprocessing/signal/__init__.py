"""`preprocessing.signal`: functions of an MNE `Raw` or `Epochs`, how they are applied, and the built-in ones."""
