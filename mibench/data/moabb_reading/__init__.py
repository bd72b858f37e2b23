"""Corrections to what MOABB's readers return."""
