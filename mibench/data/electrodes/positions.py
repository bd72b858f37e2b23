"""Scalp positions of electrodes, computed from their names, and their left-right mirror images."""

import math
import re
from collections.abc import Sequence

import numpy as np

from mibench.data.electrodes.caps import cap_position
from mibench.data.electrodes.names import site_of

# Each row's distance in front of Cz, in steps of 10% of the nasion-inion arc.
_ROWS = {"N": 5, "FP": 4, "AF": 3, "F": 2, "FC": 1, "FT": 1, "C": 0, "T": 0, "CP": -1, "TP": -1, "P": -2, "PO": -3}
_ROWS |= {"O": -4, "I": -5}


def position(name: str) -> tuple[float, float] | None:
    """Return the approximate (right, front) position seen from above, or None if the name has no known position.

    Cz is at the origin, and the ring through Fpz, T8 and Oz has radius 1.
    """
    if "@" in name:
        return cap_position(name)
    site = site_of(name)
    if site is None or site[0] not in _ROWS:
        return None
    row, column = _ROWS[site[0]], site[1]
    steps = 4 if abs(row) >= 4 and column else (column + 1) // 2
    rim_angle, share = math.radians(18 * row), steps / 4
    side = -1 if column % 2 else 1
    return side * share * math.cos(rim_angle), row / 4 + share**2 * (math.sin(rim_angle) - row / 4)


def mirror_name(name: str) -> str:
    """Return the electrode on the opposite side of the midline: C4 for C3, and Cz for Cz."""
    site = site_of(name)
    if site is None or site[1] == 0:
        return name
    return re.sub(r"\d+", str(site[1] + 1 if site[1] % 2 else site[1] - 1), name)


def mirror_orders(ch_names: Sequence[str], classes: Sequence[str]) -> tuple[np.ndarray, np.ndarray] | None:
    """Return the permutations of the channels and of the classes that swap left and right.

    Return None unless the names show that both are symmetric, and that both have a left and a right.
    """
    labels = [name.lower() for name in classes]
    swapped = [re.sub("left|right", lambda side: "right" if side[0] == "left" else "left", name) for name in labels]
    channels = [mirror_name(name) for name in ch_names]
    for names, mirrored in ((labels, swapped), (list(ch_names), channels)):
        if mirrored == names or sorted(mirrored) != sorted(names):
            return None
    if not all(map(position, ch_names)):
        return None
    return np.array([ch_names.index(name) for name in channels]), np.array([labels.index(name) for name in swapped])
