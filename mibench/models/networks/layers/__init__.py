"""Layers that the networks share, and forms of standard layers that train faster on a CPU."""

from mibench.models.networks.layers.common import Dropout

__all__ = ["Dropout"]  # Pickled estimators of release 131dca8 look for it here.
