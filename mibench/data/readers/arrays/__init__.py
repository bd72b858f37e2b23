"""Helpers for the readers of MATLAB and NumPy files, whose variables may be laid out in any way."""
