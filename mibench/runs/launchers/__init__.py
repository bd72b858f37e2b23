"""Sweeps that run through Hydra's launcher and sweeper plugins."""
