"""Which bands get a scalp map: those that pass the filters and on which the model's output depends.

Any band that carries the class correlates with a good model's output, whether or not the model reads it. So the
occlusion test decides, which also covers the filters inside a model and those of the recording.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from mibench.audit.relevance import bands_below, parts_of
from mibench.data.trials import Trials

LEAST_BAND_SHARE = 0.02


class Band(NamedTuple):
    """The part of one of the audit's bands that passes the filters."""

    number: int  # Its place among all the bands, from 0.
    low: float
    high: float

    @property
    def name(self) -> str:
        return band_name(self.low, self.high)

    def within(self, passband: Sequence[float]) -> Self | None:
        low, high = max(self.low, passband[0]), min(self.high, passband[1])
        return self._replace(low=low, high=high) if low < high else None


def band_name(low: float, high: float) -> str:
    return f"{low:g}-{round(high, 1):g} Hz"


def class_outputs(probabilities: np.ndarray) -> np.ndarray:
    """Return each class's log probability less the mean over the classes. For a linear model it is the decision value.

    A probability of 0, as a forest or nearest neighbours give, counts as half of the smallest other one.
    """
    logs = np.log(np.maximum(probabilities, max(probabilities[probabilities > 0].min() / 2, 1e-300)))
    return logs - logs.mean(axis=-1, keepdims=True)


def bands_in_use(trials: Trials, occluded: Sequence[np.ndarray], passband: tuple[float, float]) -> list[Band]:
    """Return the bands to map. `occluded` has each fold's result of `occlude`.

    Replacing a band changes the output. A band is in use if it has a large enough share of the squared changes.
    """
    columns = [place for place, part in enumerate(parts_of(trials), 1) if part.kind == "bands"]
    shares = np.zeros(len(columns))
    for outputs in map(class_outputs, occluded):
        changes = np.square(outputs[:, columns] - outputs[:, :1]).sum(axis=(0, 2))
        shares += changes / (changes.sum() or 1)
    bands = (Band(number, *edges).within(passband) for number, edges in enumerate(bands_below(trials.sfreq / 2)))
    return [band for band in bands if band and shares[band.number] > LEAST_BAND_SHARE * shares.sum()]
