"""New trials pieced together from segments of real ones (Lotte 2015)."""

import itertools
from dataclasses import dataclass

import numpy as np

from mibench.augmentation.base import Augmentation, Augmented
from mibench.core.ranges import Count
from mibench.data.trials import Trials


@dataclass(kw_only=True)
class Recombine(Augmentation):
    """Adds `copies` trials per real one. Each segment keeps its place in time, its class and its subject."""

    segments: Count = 8
    copies: Count = 1

    def augment(self, train: Trials, seed: int) -> Augmented:
        rng = np.random.default_rng(seed)
        made = train.take(np.tile(np.arange(len(train)), self.copies))
        signals = np.empty((len(made), train.n_chans, train.n_times), dtype=np.float32)
        edges = np.linspace(0, train.n_times, self.segments + 1).round().astype(int)
        for rows in made.groups("subject", "y"):
            donors = made.read(rows)
            for first, last in itertools.pairwise(edges):
                signals[rows, :, first:last] = donors[rng.integers(len(rows), size=len(rows)), :, first:last]
        return Augmented(train.join(made.with_signals(signals)))
