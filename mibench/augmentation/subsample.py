"""Safadi's augmentation: four views of the first half of each trial, at half the sampling rate."""

from dataclasses import dataclass

import numpy as np

from mibench.augmentation.base import Augmentation, Augmented
from mibench.core.errors import InputError
from mibench.core.ranges import NotNegative
from mibench.data.trials import Trials

_AVERAGED_VIEW = 1


@dataclass(kw_only=True)
class Subsample(Augmentation):
    """Replaces each trial with four views: the maximum, the mean, the first and the second of each pair of samples.

    In training, Gaussian noise with a standard deviation of `noise` µV is added to the view of means.
    """

    noise: NotNegative = 0.5

    def augment(self, train: Trials, seed: int) -> Augmented:
        views = self.views(train)
        signals = views.X
        averaged = signals[_AVERAGED_VIEW::4]
        averaged += self.noise * np.random.default_rng(seed).standard_normal(averaged.shape, dtype=np.float32)
        return Augmented(views.with_signals(signals))

    def views(self, trials: Trials) -> Trials:
        length = trials.n_times // 4
        if length < 2:
            raise InputError(f"augmentation=subsample needs trials of at least 8 samples, not {trials.n_times}.")

        def four_views(x: np.ndarray) -> np.ndarray:
            even, odd = x[..., 0 : 2 * length : 2], x[..., 1 : 2 * length : 2]
            return np.stack([np.maximum(even, odd), (even + odd) / 2, even, odd], axis=1)

        signals = trials.apply(four_views).reshape(-1, trials.n_chans, length)
        return trials.take(np.repeat(np.arange(len(trials)), 4)).with_signals(signals, sfreq=trials.sfreq / 2)
