"""Augmentation by segmentation and recombination in time (Lotte 2015)."""

import itertools
from dataclasses import dataclass

import numpy as np

from mibench.augmentation.base import Augmentation, Augmented
from mibench.core.ranges import Count
from mibench.data.trials import Trials


@dataclass(kw_only=True)
class Recombine(Augmentation):
    """Adds `copies` new trials per real one, each joined from `segments` segments of randomly chosen real trials.

    The segments of a new trial come from one subject and one class, and each keeps its position in time.
    """

    segments: Count = 8
    copies: Count = 1

    def augment(self, train: Trials, seed: int) -> Augmented:
        rng = np.random.default_rng(seed)
        added = train.take(np.tile(np.arange(len(train)), self.copies))
        signals = np.empty((len(added), train.n_chans, train.n_times), dtype=np.float32)
        edges = np.linspace(0, train.n_times, self.segments + 1).round().astype(int)
        for rows in added.groups("subject", "y"):
            donors = added.read(rows)
            for first, last in itertools.pairwise(edges):
                signals[rows, :, first:last] = donors[rng.integers(len(rows), size=len(rows)), :, first:last]
        return Augmented(train.join(added.with_signals(signals)))
