"""Decoders: networks, ELM heads, classical pipelines and ensembles. Private."""
