"""Inference of a recording's subject, session, run and class from its path."""
