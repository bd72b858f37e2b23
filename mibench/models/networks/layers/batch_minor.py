"""Layers for signals laid out as (time, maps, batch), for a network with too few maps to fill a vector register.

The samples under a kernel are then one block of memory, so a convolution is a matrix product that copies nothing.
They run on the CPU only, and do their small sums in numpy, where a call costs a fraction of one to torch. A bias
comes just before a batch norm here, so it is handed to `norm_pool_relu`.
"""

from typing import Any

import numpy as np
import torch
from torch import Tensor, from_numpy, nn
from torch.autograd.function import once_differentiable

from mibench.models.networks.layers.blas import array, column_dots, prefetched, quietly
from mibench.training.unscaled import Unscaled


class _PairConv(torch.autograd.Function):
    """It computes both taps at every sample and keeps half: twice the arithmetic, but each trial is read in order."""

    @staticmethod
    @quietly
    def forward(ctx: Any, x: Unscaled, weight: Tensor) -> Tensor:
        ctx.x, maps = x, len(weight)
        taps = np.concatenate((array(weight) * array(x.gain)).transpose(2, 0, 1)).copy()
        both = np.empty((2 * maps, x.signals[0].shape[1]), taps.dtype)
        first, second = both[:maps, :-1:2], both[maps:, 1::2]
        y = np.empty((len(x.signals), *first.shape), taps.dtype)
        for signal, out in zip(x.signals, y, strict=True):
            np.matmul(taps, prefetched(signal), out=both)
            np.add(first, second, out=out)
        return from_numpy(y.transpose(2, 1, 0).copy())

    @staticmethod
    @once_differentiable
    @quietly
    def backward(ctx: Any, grad: Tensor) -> tuple[None, Tensor]:
        parts, maps, (n_chans, n_times) = array(grad).transpose(2, 1, 0).copy(), grad.shape[1], ctx.x.signals[0].shape
        both, grads = np.zeros((2 * maps, n_times), parts.dtype), np.empty((len(parts), 2 * maps, n_chans), parts.dtype)
        first, second = both[:maps, :-1:2], both[maps:, 1::2]
        # The trials that were read last are the likeliest to be still in the cache.
        for part, signal, out in zip(parts[::-1], reversed(ctx.x.signals), grads, strict=True):
            first[:] = second[:] = part
            np.matmul(both, prefetched(signal).T, out=out)
        by_tap = grads.sum(axis=0).reshape(2, maps, n_chans)
        return None, from_numpy(by_tap.transpose(1, 2, 0).copy() * array(ctx.x.gain))


def pair_conv(x: Unscaled, layer: nn.Conv1d) -> tuple[Tensor, np.ndarray]:
    """A kernel of two samples at stride 2. Returns its output less each map's offset, and those offsets."""
    assert layer.bias is not None
    of_means = (array(layer.weight) * array(x.gain) * array(x.mean)).sum(axis=(1, 2))
    return _PairConv.apply(x, layer.weight), array(layer.bias) - of_means


def _windows(x: np.ndarray, shape: tuple[int, int, int], steps: tuple[int, int]) -> np.ndarray:
    """Overlapping matrices in a contiguous array, with `steps` values from one to the next, and between rows."""
    return np.ndarray(shape, x.dtype, x, strides=(steps[0] * x.itemsize, steps[1] * x.itemsize, x.itemsize))


def _correlate(x: np.ndarray, weight: np.ndarray) -> Tensor:
    (n_times, maps, batch), taps = x.shape, weight.shape[2]
    matrix = weight.mT.copy().reshape(len(weight), -1)
    return from_numpy(matrix @ _windows(x, (n_times - taps + 1, taps * maps, batch), (maps * batch, batch)))


class _Conv(torch.autograd.Function):
    @staticmethod
    @quietly
    def forward(ctx: Any, x: Tensor, weight: Tensor) -> Tensor:
        ctx.arrays = array(x), array(weight)
        return _correlate(*ctx.arrays)

    @staticmethod
    @once_differentiable
    @quietly
    def backward(ctx: Any, grad_tensor: Tensor) -> tuple[Tensor, Tensor]:
        (x, weight), grad = ctx.arrays, array(grad_tensor)
        (n_times, maps, batch), taps = x.shape, weight.shape[2]
        windows = _windows(x.reshape(-1, batch).T.copy(), (len(grad), batch, taps * maps), (maps, n_times * maps))
        grad_weight = (grad @ windows).sum(axis=0).reshape(-1, taps, maps).mT.copy()
        margin = np.zeros_like(grad, shape=(taps - 1, *grad.shape[1:]))
        padded = np.concatenate([margin, grad, margin])
        return _correlate(padded, weight[..., ::-1].swapaxes(0, 1)), from_numpy(grad_weight)


def conv(x: Tensor, layer: nn.Conv1d) -> tuple[Tensor, np.ndarray]:
    """The layer's output less its bias, and that bias."""
    assert layer.bias is not None
    return _Conv.apply(x, layer.weight), array(layer.bias)


def _wide(factors: np.ndarray, like: Tensor) -> Tensor:
    """Repeated over the batch, the factors of the maps fill a whole row, so that a product vectorises."""
    return from_numpy(factors.repeat(like.shape[2]).reshape(like.shape[1:]))


def _sums(x: np.ndarray) -> np.ndarray:
    return (np.ones(len(x), x.dtype) @ x.reshape(len(x), -1)).reshape(x.shape[1:]).sum(axis=1)


class _NormPoolRelu(torch.autograd.Function):
    """The three as one, in a third of the passes that they take apart. One array serves in turn for three things."""

    @staticmethod
    @quietly
    def forward(ctx: Any, y: Tensor, weight: Tensor, bias: Tensor, mean: np.ndarray, precision: np.ndarray) -> Tensor:
        scale = array(weight) * precision
        normed = torch.addcmul(_wide(array(bias) - mean * scale, y), y, _wide(scale, y))
        first, second = normed[:-1:2], normed[1::2]
        out = torch.maximum(first, second).relu_()
        torch.gt(second, first, out=second)
        ctx.save_for_backward(y, out)
        ctx.kept = mean, precision, scale, normed, first, second
        return out

    @staticmethod
    @once_differentiable
    @quietly
    def backward(ctx: Any, grad: Tensor) -> tuple[Tensor | None, ...]:
        (y, out), (mean, precision, scale, spread, first, second) = ctx.saved_tensors, ctx.kept
        grad, count = torch.ops.aten.threshold_backward.default(grad.contiguous(), out, 0), len(y) * y.shape[2]
        torch.sub(grad, second.mul_(grad), out=first)
        array(spread)[2 * len(grad) :] = 0
        grad_bias = _sums(array(grad))
        grad_weight = (column_dots(array(spread), array(y)).sum(axis=1) - mean * grad_bias) * precision
        # What reaches y through the batch's mean and variance is a straight line in y.
        slope = scale * precision * grad_weight / -count
        torch.addcmul(_wide(scale * grad_bias / -count - slope * mean, y), spread, _wide(scale, y), out=spread)
        return spread.addcmul_(y, _wide(slope, y)), from_numpy(grad_weight), from_numpy(grad_bias), None, None


@quietly
def norm_pool_relu(y: Tensor, offset: np.ndarray, norm: nn.BatchNorm1d) -> Tensor:
    """Batch norm of `y` plus each map's `offset`, max-pool by 2, and ReLU.

    It has a gradient only in training, where the norm takes the offset out again.
    """
    assert norm.running_mean is not None and norm.running_var is not None and norm.momentum is not None
    running_mean, running_variance = array(norm.running_mean), array(norm.running_var)
    mean, variance = running_mean - offset, running_variance
    if norm.training:
        values, count = array(y), len(y) * y.shape[2]
        mean = _sums(values) / count
        variance = np.maximum(column_dots(values, values).sum(axis=1) / count - mean**2, 0)
        running_mean += norm.momentum * (mean + offset - running_mean)
        running_variance += norm.momentum * (variance * (count / (count - 1)) - running_variance)
    return _NormPoolRelu.apply(y, norm.weight, norm.bias, mean, (variance + norm.eps) ** -0.5)
