"""Decodes a continuous signal step by step, and turns the probabilities into commands."""
