"""`mibench train`, `predict` and `export`: a model that is saved and used. Private."""
