"""A batch that is neither copied nor scaled.

Copying trials into a batch and scaling it takes three passes through memory, which take a small network as long as its
own arithmetic. A network whose first layer is linear in the channels needs neither: it can read each trial from the
array that stores it, and apply the scaling to its weights.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import torch
from torch import Tensor


@dataclass(frozen=True)
class Unscaled:
    """The batch `(signals - mean) * gain`, given as its three parts and not computed."""

    signals: Sequence[np.ndarray]  # Each is one trial (channels, samples).
    mean: Tensor  # (channels, 1)
    gain: Tensor  # (channels, 1)

    @classmethod
    def of_scaled(cls, x: Tensor) -> Self:
        """Wrap a batch that is already scaled, with a mean of 0 and a gain of 1."""
        return cls(list(x.numpy()), x.new_zeros(x.shape[1], 1), x.new_ones(x.shape[1], 1))

    def __len__(self) -> int:
        return len(self.signals)

    def folded(self, weight: Tensor) -> tuple[Tensor, Tensor]:
        """Return the weight (out, channels) and bias (out) that apply the scaling and then `weight` to `signals`."""
        weight = weight * self.gain.T
        return weight, -(weight @ self.mean[:, 0])

    def as_tensor(self) -> Tensor:
        """Compute the batch for callbacks to see. `unscaled_if_unchanged` gives this object back for the result."""
        x = torch.from_numpy(np.stack(self.signals)).sub_(self.mean).mul_(self.gain)
        vars(x)["source"] = self, x.clone()
        return x


def unscaled_if_unchanged(x: Any) -> Any:
    """Return the `Unscaled` batch behind a tensor of `as_tensor`, unless a callback has changed its values.

    The two forms round differently, and a callback that only watches must not change the trained weights.
    """
    batch, original = getattr(x, "source", (x, None))
    return batch if original is None or torch.equal(x, original) else x
