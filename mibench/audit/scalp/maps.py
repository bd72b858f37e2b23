"""Scalp maps as `audit.json` stores them, and as a CSV file. `docs/audit.md` describes their keys."""

from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Literal

import numpy as np
from msgspec import Struct

from mibench.core.files import write_csv

SCALP_CSV = "scalp.csv"
FALSE_MARK_RATE = 0.05  # The chance that noise alone passes the threshold anywhere in one set of maps.


class ScalpMap(Struct, kw_only=True):
    """One value for each channel of its set."""

    band: str
    name: str  # What is mapped in that band, such as "power" or "component 2".
    values: list[float]
    thresholds: list[float] = []  # The size that each value must exceed to be clearly not zero. Components have none.
    found_in_folds: int | None = None  # In how many folds a component's pattern recurs.

    def clear_channels(self) -> list[int]:
        """Return the channels whose value exceeds its threshold, the largest value first."""
        sizes = np.abs(self.values)
        return [int(one) for one in np.argsort(-sizes) if self.thresholds and sizes[one] > self.thresholds[one]]


class MapSet(Struct, kw_only=True):
    """The maps of one figure, which share their channels and their colour scale."""

    kind: Literal["patterns", "components", "attributions"]
    of: str = ""  # The class whose output a pattern follows, or the member of an ensemble.
    channels: list[str] = []
    maps: list[ScalpMap] = []
    n_trials: int = 0
    n_folds: int = 0
    change: float | None = None  # The mean change in a network's score, which the attributions divide up.
    after: list[str] = []  # The steps that mix channels before the point at which attributions are taken.
    skipped: str | None = None  # The reason why there are no maps.


def rounded(values: np.ndarray) -> list[float]:
    return [float(f"{value:.4g}") for value in values]


def write_scalp_csv(sets: Sequence[MapSet], path: Path) -> None:
    rows = (
        (one.kind, one.of, scalp_map.band, scalp_map.name, channel, value, threshold)
        for one in sets
        for scalp_map in one.maps
        for channel, value, threshold in zip_longest(one.channels, scalp_map.values, scalp_map.thresholds)
    )
    write_csv(path, ("kind", "of", "band", "map", "electrode", "value", "threshold"), rows)
