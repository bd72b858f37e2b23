"""LSL streams, and how XDF files store them."""
