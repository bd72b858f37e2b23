"""Batch norm as a scale and a shift per map.

`FoldedNorm` replaces `nn.BatchNorm1d`, and gives the same result and the same running statistics. Its scale and shift
can be applied where that is cheapest, such as to the preceding layer's weights or to the signal after pooling.
"""

from typing import NamedTuple

import torch
from torch import Tensor, nn


class Moments(NamedTuple):
    """The mean and the variance of each map in a batch, and the number of values that each is computed from."""

    mean: Tensor
    variance: Tensor
    samples: int


def next_momentum(norm: nn.BatchNorm1d) -> float:
    """Return the weight of the next batch in the running statistics.

    As in torch, a momentum of None gives all batches the same weight. Weight averaging sets it so for its last epoch.
    """
    if norm.momentum is not None:
        return norm.momentum
    assert norm.num_batches_tracked is not None
    return 1 / int(norm.num_batches_tracked.add_(1))


class FoldedNorm(nn.BatchNorm1d):
    """A batch norm that is given the batch's statistics instead of the batch, and returns a scale and a shift."""

    running_mean: Tensor
    running_var: Tensor

    def scale_and_shift(self, moments: Moments | None) -> tuple[Tensor, Tensor]:
        """Return the scale and the shift that normalise each map.

        In training, pass the batch's `moments`, which also update the running statistics. With None, the running
        statistics are used.
        """
        mean, variance = self.running_mean, self.running_var
        if moments is not None:
            mean, variance = moments.mean.to(mean.dtype), moments.variance.to(mean.dtype).clamp(min=0)
            with torch.no_grad():
                momentum = next_momentum(self)
                self.running_mean.lerp_(mean, momentum)
                self.running_var.lerp_(variance * moments.samples / max(moments.samples - 1, 1), momentum)
        scale = self.weight * (variance + self.eps).rsqrt()
        return scale, self.bias - mean * scale

    def fold(self, weight: Tensor, bias: Tensor, inputs: Tensor | None = None) -> tuple[Tensor, Tensor]:
        """Return the weight (out, in) and the bias of one linear layer that equals `norm(weight @ inputs + bias)`.

        In training, pass `inputs` (batch, in, samples). The batch's statistics follow from their mean and covariance,
        so `weight @ inputs` is never computed.
        """
        moments = None
        if inputs is not None:
            samples = inputs.shape[0] * inputs.shape[2]
            centre = inputs.mean((0, 2))
            covariance = torch.bmm(inputs, inputs.mT).sum(0) / samples - torch.outer(centre, centre)
            moments = Moments(weight @ centre + bias, (weight @ covariance * weight).sum(1), samples)
        scale, shift = self.scale_and_shift(moments)
        return weight * scale[:, None], bias * scale + shift
