"""Augmentations that change each training batch. Like a user's own, each is a callable `(X, y) -> (X, y)`.

They get the batch after each channel was standardised, and draw from torch's seeded generator.
"""

from dataclasses import dataclass

import torch
from torch import Tensor
from torch.nn import functional

from mibench.core.errors import InputError
from mibench.core.ranges import Positive
from mibench.data.soft_labels import class_probabilities


@dataclass(kw_only=True)
class Shift:
    """Shifts each trial in time by up to `seconds`, in either direction. The gap is filled with zeros."""

    sfreq: float
    seconds: Positive = 0.1

    def __call__(self, X: Tensor, y: Tensor) -> tuple[Tensor, Tensor]:
        most, n_times = round(self.seconds * self.sfreq), X.shape[2]
        if not 0 < most < n_times:
            raise InputError(
                f"augmentation.seconds={self.seconds} is {most} samples, and the network's input has {n_times}. "
                "Choose a shift of at least one sample, and shorter than the input."
            )
        shifted = functional.pad(X, (most, most)).unfold(2, n_times, 1)
        return shifted[torch.arange(len(X)), :, torch.randint(2 * most + 1, (len(X),))], y


@dataclass(kw_only=True)
class Noise:
    """Adds white Gaussian noise. `std` is in units of each channel's standard deviation."""

    std: Positive = 0.1

    def __call__(self, X: Tensor, y: Tensor) -> tuple[Tensor, Tensor]:
        return X.add(torch.randn_like(X), alpha=self.std), y


@dataclass(kw_only=True)
class Mixup:
    """Mixes each trial and its label with another of the batch (Zhang 2018). The labels become class probabilities.

    The weights are drawn from Beta(`alpha`, `alpha`). Each trial keeps the larger weight, so the subject, session and
    run in the batch are still those of most of its signal.
    """

    n_outputs: int
    alpha: Positive = 0.2

    def __call__(self, X: Tensor, y: Tensor) -> tuple[Tensor, Tensor]:
        drawn = torch.distributions.Beta(float(self.alpha), float(self.alpha)).sample((len(X),)).to(X.device)
        share, other = torch.minimum(drawn, 1 - drawn), torch.randperm(len(X))
        labels = class_probabilities(y, self.n_outputs)
        return X.lerp(X[other], share[:, None, None]), labels.lerp(labels[other], share[:, None])
