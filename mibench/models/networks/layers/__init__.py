"""Layers that the networks share. Most replace ordinary torch layers, and give the same result faster on a CPU.

Each module says which layers it replaces. "The same result" means equal outputs and gradients, up to rounding.
"""

from mibench.models.networks.layers.common import Dropout

__all__ = ["Dropout"]  # Pickled estimators of release 131dca8 look for it here.
