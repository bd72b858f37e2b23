"""Which bands get a scalp map: those that pass the filters and on which the model's output depends.

Any band that carries the class correlates with a good model's output, whether or not the model reads it. So a band
counts only if replacing it changes the output, which also covers the filters inside a model and those of the recording.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mibench.audit.relevance import bands_below, parts_of
from mibench.data.trials import Trials

_LEAST_SHARE = 0.02


class Band(NamedTuple):
    """The part of one of the audit's bands that passes the filters."""

    number: int  # Its place among all the bands, from 0.
    low: float
    high: float

    @property
    def name(self) -> str:
        return band_name(self.low, self.high)


def band_name(low: float, high: float) -> str:
    return f"{low:g}-{round(high, 1):g} Hz"


def class_outputs(probabilities: np.ndarray) -> np.ndarray:
    """Return each class's log probability less the mean over the classes. For a linear model it is the decision value.

    A probability of 0, as a forest or nearest neighbours give, counts as half of the smallest other one.
    """
    logs = np.log(np.maximum(probabilities, max(probabilities[probabilities > 0].min() / 2, 1e-300)))
    return logs - logs.mean(axis=-1, keepdims=True)


def bands_in_use(changes: np.ndarray, sfreq: float, passband: Sequence[float]) -> list[Band]:
    """Return the bands to map. `changes` says how much each of the audit's bands changes the output."""
    bands = (
        Band(number, max(low, passband[0]), min(high, passband[1]))
        for number, (low, high) in enumerate(bands_below(sfreq / 2))
    )
    return [band for band in bands if band.low < band.high and changes[band.number] > _LEAST_SHARE * changes.sum()]


def changes_by_band(trials: Trials, occluded: Sequence[np.ndarray]) -> np.ndarray:
    """Return the squared change in the output that replacing each band makes, from each fold's `occlude`."""
    columns = [place for place, part in enumerate(parts_of(trials), 1) if part.kind == "bands"]
    folds = (np.square(one[:, columns] - one[:, :1]).sum(axis=(0, 2)) for one in map(class_outputs, occluded))
    return np.sum([changes / (changes.sum() or 1) for changes in folds], axis=0)  # Every fold counts the same.
