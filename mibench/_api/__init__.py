"""The public Python API. It returns plain dictionaries and tables, because the internal record types may change."""
