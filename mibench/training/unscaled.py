"""A batch that a network reads where its trials lie.

Gathering a batch and scaling it takes three passes through memory, which cost a small network as much as its own
arithmetic. A network that starts by mixing the channels needs neither: the scaling can go into its weights.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from torch import Tensor


@dataclass(frozen=True)
class Unscaled:
    """Stands for the batch `(signals - mean) * gain`."""

    signals: Sequence[np.ndarray]  # each (channels, samples)
    mean: Tensor  # (channels, 1)
    gain: Tensor  # (channels, 1)

    @classmethod
    def of_scaled(cls, x: Tensor) -> Self:
        return cls(list(x.numpy()), x.new_zeros(x.shape[1], 1), x.new_ones(x.shape[1], 1))

    def folded(self, weight: Tensor) -> tuple[Tensor, Tensor]:
        """The weight (out, channels) and bias (out) that do to the signals what `weight` does to the batch."""
        weight = weight * self.gain.T
        return weight, -(weight @ self.mean[:, 0])
