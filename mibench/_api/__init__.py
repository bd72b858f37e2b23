"""What `mibench` exports: plain dictionaries and tables in front of the typed records, which may change."""
