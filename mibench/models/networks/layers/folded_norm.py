"""Batch norm as a scale and a shift, which can be applied wherever the signal is smallest."""

from typing import NamedTuple

import torch
from torch import Tensor, nn


class Moments(NamedTuple):
    """A batch's statistics, per map."""

    mean: Tensor
    variance: Tensor
    samples: int


class FoldedNorm(nn.BatchNorm1d):
    """A batch norm that takes the batch's statistics in place of the batch."""

    running_mean: Tensor
    running_var: Tensor
    momentum: float

    def scale_and_shift(self, moments: Moments | None) -> tuple[Tensor, Tensor]:
        """The norm per map: from `moments`, which update the running statistics, or else from those."""
        mean, variance = self.running_mean, self.running_var
        if moments is not None:
            mean, variance = moments.mean, moments.variance.clamp(min=0)
            with torch.no_grad():
                self.running_mean.lerp_(mean, self.momentum)
                self.running_var.lerp_(variance * moments.samples / max(moments.samples - 1, 1), self.momentum)
        scale = self.weight * (variance + self.eps).rsqrt()
        return scale, self.bias - mean * scale

    def fold(self, weight: Tensor, bias: Tensor, inputs: Tensor | None = None) -> tuple[Tensor, Tensor]:
        """The weight (out, in) and bias of `norm(weight @ inputs + bias)`, which is never computed.

        In training its statistics follow from the mean and covariance of `inputs` (batch, in, samples).
        """
        moments = None
        if inputs is not None:
            samples = inputs.shape[0] * inputs.shape[2]
            centre = inputs.mean((0, 2))
            covariance = torch.bmm(inputs, inputs.mT).sum(0) / samples - torch.outer(centre, centre)
            moments = Moments(weight @ centre + bias, (weight @ covariance * weight).sum(1), samples)
        scale, shift = self.scale_and_shift(moments)
        return weight * scale[:, None], bias * scale + shift
