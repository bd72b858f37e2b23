"""Layers for signals laid out as (time, maps, batch), for a network with too few maps to fill a vector register.

The samples under a kernel are then one block of memory, so a convolution is a matrix product that copies nothing.
They run on the CPU only. A bias comes just before a batch norm here, so it is handed to `norm_pool_relu`.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn
from torch.autograd.function import once_differentiable
from torch.nn import functional as F

from mibench.models.networks.blas import array, column_dots, product, quietly


class _PairConv(torch.autograd.Function):
    """It computes both taps at every sample and keeps half: twice the arithmetic, but each trial is read in order."""

    @staticmethod
    @quietly
    def forward(ctx: Any, taps: Tensor, signals: Sequence[np.ndarray]) -> Tensor:
        ctx.signals, weight, maps = signals, np.ascontiguousarray(array(taps)), len(taps) // 2
        both = np.empty((2 * maps, signals[0].shape[1]), weight.dtype)
        first, second = both[:maps, :-1:2], both[maps:, 1::2]
        y = np.empty((len(signals), *first.shape), weight.dtype)
        for signal, out in zip(signals, y, strict=True):
            np.matmul(weight, signal, out=both)
            np.add(first, second, out=out)
        return torch.from_numpy(y.transpose(2, 1, 0).copy())

    @staticmethod
    @once_differentiable
    @quietly
    def backward(ctx: Any, grad: Tensor) -> tuple[Tensor, None]:
        parts, maps, (n_chans, n_times) = array(grad).transpose(2, 1, 0).copy(), grad.shape[1], ctx.signals[0].shape
        both, grads = np.zeros((2 * maps, n_times), parts.dtype), np.empty((len(parts), 2 * maps, n_chans), parts.dtype)
        first, second = both[:maps, :-1:2], both[maps:, 1::2]
        # The trials that were read last are the likeliest to be still in the cache.
        for part, signal, out in zip(parts[::-1], reversed(ctx.signals), grads, strict=True):
            first[:] = second[:] = part
            np.matmul(both, signal.T, out=out)
        return torch.from_numpy(grads.sum(axis=0)), None


def pair_conv(signals: Sequence[np.ndarray], taps: Tensor) -> Tensor:
    """A kernel of two samples at stride 2, on trials (channels, samples). `taps` has the rows of each tap in turn."""
    return _PairConv.apply(taps, signals)


def _correlate(x: Tensor, weight: Tensor) -> Tensor:
    (n_times, maps, batch), taps = x.shape, weight.shape[2]
    windows = x.as_strided((n_times - taps + 1, taps * maps, batch), (maps * batch, batch, 1))
    return product(weight.mT.flatten(1), windows)


class _Conv(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, x: Tensor, weight: Tensor) -> Tensor:
        ctx.save_for_backward(x, weight)
        return _correlate(x, weight)

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, grad: Tensor) -> tuple[Tensor, Tensor]:
        x, weight = ctx.saved_tensors
        (n_times, maps, batch), taps, grad = x.shape, weight.shape[2], grad.contiguous()
        grad_x = _correlate(F.pad(grad, (0, 0, 0, 0, taps - 1, taps - 1)), weight.flip(2).transpose(0, 1))
        by_trial = torch.from_numpy(array(x).reshape(-1, batch).T.copy())
        windows = by_trial.as_strided((len(grad), batch, taps * maps), (maps, n_times * maps, 1))
        return grad_x, product(grad, windows).sum(0).view(-1, taps, maps).mT


def conv(x: Tensor, weight: Tensor) -> Tensor:
    """`conv1d` with weight (out, in, taps)."""
    return _Conv.apply(x.contiguous(), weight)


def _scaled(y: Tensor, scale: Tensor, shift: Tensor, out: Tensor | None = None) -> Tensor:
    return torch.addcmul(_wide(shift, y), y, _wide(scale, y), out=out)


def _wide(factors: Tensor, like: Tensor) -> Tensor:
    """Repeated over the batch, the factors of the maps fill a whole row, so that a product vectorises."""
    return factors[:, None].expand(like.shape[1:]).contiguous()


def _sums(x: Tensor) -> Tensor:
    return x.sum(0).sum(1)


def _dots(x: Tensor, y: Tensor) -> Tensor:
    return column_dots(x.flatten(1), y.flatten(1)).view(x.shape[1:]).sum(1)


class _NormPoolRelu(torch.autograd.Function):
    """The three as one, in a third of the passes that they take apart. One array serves in turn for three things."""

    @staticmethod
    def forward(ctx: Any, y: Tensor, weight: Tensor, bias: Tensor, mean: Tensor, precision: Tensor) -> Tensor:
        scale = weight * precision
        normed = _scaled(y, scale, bias - mean * scale)
        first, second = normed[:-1:2], normed[1::2]
        out = torch.maximum(first, second).relu_()
        torch.gt(second, first, out=second)
        ctx.save_for_backward(y, out, mean, precision, scale, normed)
        return out

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, grad: Tensor) -> tuple[Tensor | None, ...]:
        y, out, mean, precision, scale, spread = ctx.saved_tensors
        grad, count = torch.ops.aten.threshold_backward(grad.contiguous(), out, 0), len(y) * y.shape[2]
        torch.sub(grad, spread[1::2].mul_(grad), out=spread[:-1:2])
        spread[2 * len(grad) :] = 0
        grad_bias = _sums(grad)
        grad_weight = (_dots(spread, y) - mean * grad_bias) * precision
        # What reaches y through the batch's mean and variance is a straight line in y.
        slope = scale * precision * grad_weight / -count
        grad_y = _scaled(spread, scale, scale * grad_bias / -count - slope * mean, out=spread)
        return grad_y.addcmul_(y, _wide(slope, y)), grad_weight, grad_bias, None, None


def norm_pool_relu(y: Tensor, offset: Tensor, norm: nn.BatchNorm1d) -> Tensor:
    """Batch norm of `y` plus each map's `offset`, max-pool by 2, and ReLU.

    It has a gradient only in training, where the norm takes the offset out again.
    """
    assert norm.running_mean is not None and norm.running_var is not None and norm.momentum is not None
    with torch.no_grad():
        if norm.training:
            count = len(y) * y.shape[2]
            mean = _sums(y) / count
            variance = (_dots(y, y) / count - mean.square()).clamp_(min=0)
            norm.running_mean.lerp_(mean + offset, norm.momentum)
            norm.running_var.lerp_(variance * (count / (count - 1)), norm.momentum)
        else:
            mean, variance = norm.running_mean - offset, norm.running_var
    return _NormPoolRelu.apply(y, norm.weight, norm.bias, mean, (variance + norm.eps).rsqrt())
