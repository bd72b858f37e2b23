"""Caps whose electrodes are numbered in lettered banks, such as BioSemi's A1 to D32.

On such a cap, C3 is not the site over the motor cortex. Its labels are therefore suffixed with the cap's name, as in
`C3@biosemi128`, so that no part of mibench mistakes them for 10-10 sites.
"""

import math
import re
from collections.abc import Sequence
from functools import cache

import numpy as np

UNKNOWN_CAP = "cap"
_LETTERED = re.compile(r"([A-Z])(\d{1,2})")
# The highest number that a 10-10 site has after each letter.
_HIGHEST_SITE = {"A": 2, "M": 2, "C": 6} | dict.fromkeys("FPOTIN", 10)
_BIOSEMI_SIZES = (16, 32, 64, 128, 160, 256)
_TEN_TEN_CAP = "biosemi64"  # This montage has the 10-10 sites, on the same sphere as BioSemi's other caps.
_RING_DEGREES = 92  # The angle from the vertex to T7 on that sphere.


def is_bank_label(name: str) -> bool:
    """Return whether the name is a letter and a number that no 10-10 site has, such as B7."""
    match = _LETTERED.fullmatch(name.upper())
    return match is not None and int(match[2]) > _HIGHEST_SITE.get(match[1], 0)


def cap_of(labels: Sequence[str], *, has_status: bool) -> str | None:
    """Return the name of the cap that these EEG labels belong to, or None if they may be 10-10 sites.

    A1 to A32 could be the inputs of any amplifier, so caps of up to 64 electrodes are recognised only if the file also
    has BioSemi's channel of triggers. A cap that is not recognised is called `UNKNOWN_CAP`.
    """
    lettered = {label.upper() for label in labels if _LETTERED.fullmatch(label.upper())}
    has_midline = any(label.endswith(("z", "Z")) for label in labels)
    foreign = [label for label in lettered if is_bank_label(label)]
    # E1 and E2 beside six sites are EOG channels, but C7 and C8 beside C1 to C6 show that the labels are a numbered
    # series.
    is_series = len(foreign) > len(lettered) / 2 or sum(label[0] in "CFPOT" for label in foreign) > 1
    if has_midline or len(lettered) < 0.75 * len(labels) or not is_series:
        return None
    for size in _BIOSEMI_SIZES:
        if lettered <= set(_labels(size)) and len(lettered) > 0.85 * size and (has_status or size > 64):
            return f"biosemi{size}"
    return UNKNOWN_CAP


def cap_direction(name: str) -> np.ndarray | None:
    """Return the unit vector from the head's centre to an electrode such as `C3@biosemi128`."""
    label, _, cap = name.partition("@")
    return _points(cap).get(label)


def cap_position(name: str) -> tuple[float, float] | None:
    """Return the position of a label such as `C3@biosemi128`, in the coordinates of `positions.position`."""
    if (point := cap_direction(name)) is None:
        return None
    radius, angle = math.degrees(math.acos(point[2])) / _RING_DEGREES, math.atan2(point[1], point[0])
    return radius * math.cos(angle), radius * math.sin(angle)


def matched_site(name: str) -> str | None:
    """Return the 10-10 site that a cap's electrode stands for, or None if it is not the one matched to any site."""
    label, _, cap = name.partition("@")
    return _sites(cap).get(label)


def _labels(size: int) -> list[str]:
    return [f"{'ABCDEFGH'[index // 32]}{index % 32 + 1}" for index in range(size)]


@cache
def _montage(cap: str) -> dict[str, np.ndarray]:
    """Return each electrode's unit vector by its name in MNE, in the order of the cap's inputs."""
    if cap not in (f"biosemi{size}" for size in _BIOSEMI_SIZES):
        return {}
    from mne.channels import make_standard_montage

    points = make_standard_montage(cap).get_positions()["ch_pos"]
    return {name: point / np.linalg.norm(point) for name, point in points.items()}


@cache
def _points(cap: str) -> dict[str, np.ndarray]:
    """Return each electrode's unit vector by its bank label."""
    return dict(zip(_labels(len(_montage(cap))), _montage(cap).values(), strict=True))


@cache
def _sites(cap: str) -> dict[str, str]:
    """Match the cap's electrodes one to one to the nearest 10-10 sites, and return the site of each matched label."""
    if not (points := _points(cap)):
        return {}
    from scipy.optimize import linear_sum_assignment

    sites = _montage(_TEN_TEN_CAP)
    distances = np.linalg.norm(np.array(list(points.values()))[:, None] - np.array(list(sites.values())), axis=-1)
    rows, columns = linear_sum_assignment(distances**2)
    return {list(points)[row]: list(sites)[column] for row, column in zip(rows, columns, strict=True)}
