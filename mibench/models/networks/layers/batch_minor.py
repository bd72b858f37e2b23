"""The ConvNet's layers on signals laid out as (time, maps, batch), with the batch as the last (minor) axis.

`pair_conv` and `conv` replace `nn.Conv1d`, and `norm_pool_relu` replaces `nn.BatchNorm1d`, `nn.MaxPool1d(2)` and
`nn.ReLU`. They read the weights of those layers, and together give the same result.

The layout suits a network with too few maps to fill a vector register. The samples under a kernel are one block of
memory, so a convolution is a matrix product that copies nothing. The layers run on the CPU only, and do their small
sums in numpy, where a call costs a fraction of one to torch. Each convolution is followed by a batch norm, so it does
not add its bias, but returns it for `norm_pool_relu`.
"""

from typing import Any

import numpy as np
import torch
from torch import Tensor, from_numpy, nn
from torch.autograd.function import once_differentiable

from mibench.models.networks.layers.blas import as_numpy, column_dots, ignore_float_warnings, prefetched
from mibench.models.networks.layers.folded_norm import next_momentum
from mibench.training.unscaled import Unscaled


class _PairConv(torch.autograd.Function):
    """A convolution with kernel 2 and stride 2, without its bias.

    It computes both taps at every sample and keeps half. That is twice the arithmetic, but each trial is read in order.
    """

    @staticmethod
    @ignore_float_warnings
    def forward(ctx: Any, x: Unscaled, weight: Tensor) -> Tensor:
        ctx.x, maps = x, len(weight)
        taps = np.concatenate((as_numpy(weight) * as_numpy(x.gain)).transpose(2, 0, 1)).copy()
        both_taps = np.empty((2 * maps, x.signals[0].shape[1]), taps.dtype)
        first, second = both_taps[:maps, :-1:2], both_taps[maps:, 1::2]
        y = np.empty((len(x.signals), *first.shape), taps.dtype)
        for signal, out in zip(x.signals, y, strict=True):
            np.matmul(taps, prefetched(signal), out=both_taps)
            np.add(first, second, out=out)
        return from_numpy(y.transpose(2, 1, 0).copy())

    @staticmethod
    @once_differentiable
    @ignore_float_warnings
    def backward(ctx: Any, grad: Tensor) -> tuple[None, Tensor]:
        parts, maps = as_numpy(grad).transpose(2, 1, 0).copy(), grad.shape[1]
        n_chans, n_times = ctx.x.signals[0].shape
        both_taps = np.zeros((2 * maps, n_times), parts.dtype)
        grads = np.empty((len(parts), 2 * maps, n_chans), parts.dtype)
        first, second = both_taps[:maps, :-1:2], both_taps[maps:, 1::2]
        # The trials that were read last are the likeliest to be still in the cache.
        for part, signal, out in zip(parts[::-1], reversed(ctx.x.signals), grads, strict=True):
            first[:] = second[:] = part
            np.matmul(both_taps, prefetched(signal).T, out=out)
        by_tap = grads.sum(axis=0).reshape(2, maps, n_chans)
        return None, from_numpy(by_tap.transpose(1, 2, 0).copy() * as_numpy(ctx.x.gain))


def pair_conv(x: Unscaled, layer: nn.Conv1d) -> tuple[Tensor, np.ndarray]:
    """Apply a layer with kernel 2 and stride 2. Return its output minus each map's offset, and those offsets."""
    assert layer.bias is not None
    response_to_means = (as_numpy(layer.weight) * as_numpy(x.gain) * as_numpy(x.mean)).sum(axis=(1, 2))
    return _PairConv.apply(x, layer.weight), as_numpy(layer.bias) - response_to_means


def _windows(x: np.ndarray, shape: tuple[int, int, int], steps: tuple[int, int]) -> np.ndarray:
    """Return a view of a contiguous array as overlapping matrices.

    `steps` are the strides, in elements, from one matrix to the next and from one row to the next.
    """
    return np.ndarray(shape, x.dtype, x, strides=(steps[0] * x.itemsize, steps[1] * x.itemsize, x.itemsize))


def _correlate(x: np.ndarray, weight: np.ndarray) -> Tensor:
    """Return the unpadded `conv1d` of x (time, maps, batch) with weight (out, maps, taps)."""
    (n_times, maps, batch), taps = x.shape, weight.shape[2]
    matrix = weight.mT.copy().reshape(len(weight), -1)
    return from_numpy(matrix @ _windows(x, (n_times - taps + 1, taps * maps, batch), (maps * batch, batch)))


class _Conv(torch.autograd.Function):
    @staticmethod
    @ignore_float_warnings
    def forward(ctx: Any, x: Tensor, weight: Tensor) -> Tensor:
        ctx.arrays = as_numpy(x), as_numpy(weight)
        return _correlate(*ctx.arrays)

    @staticmethod
    @once_differentiable
    @ignore_float_warnings
    def backward(ctx: Any, grad_tensor: Tensor) -> tuple[Tensor, Tensor]:
        (x, weight), grad = ctx.arrays, as_numpy(grad_tensor)
        (n_times, maps, batch), taps = x.shape, weight.shape[2]
        windows = _windows(x.reshape(-1, batch).T.copy(), (len(grad), batch, taps * maps), (maps, n_times * maps))
        grad_weight = (grad @ windows).sum(axis=0).reshape(-1, taps, maps).mT.copy()
        margin = np.zeros_like(grad, shape=(taps - 1, *grad.shape[1:]))
        padded = np.concatenate([margin, grad, margin])
        return _correlate(padded, weight[..., ::-1].swapaxes(0, 1)), from_numpy(grad_weight)


def conv(x: Tensor, layer: nn.Conv1d) -> tuple[Tensor, np.ndarray]:
    """Apply a layer with stride 1. Return its output without the bias, and the bias."""
    assert layer.bias is not None
    return _Conv.apply(x, layer.weight), as_numpy(layer.bias)


def _repeat_over_batch(factors: np.ndarray, like: Tensor) -> Tensor:
    """Repeat each map's factor over the batch. The factors then fill a whole row, so a product vectorises."""
    return from_numpy(factors.repeat(like.shape[2]).reshape(like.shape[1:]))


def _map_sums(x: np.ndarray) -> np.ndarray:
    """Return each map's sum over time and the batch."""
    return (np.ones(len(x), x.dtype) @ x.reshape(len(x), -1)).reshape(x.shape[1:]).sum(axis=1)


class _NormPoolRelu(torch.autograd.Function):
    """Batch norm, max-pooling by 2 and ReLU as one step, in a third of the passes over memory of separate ones.

    One array is reused. It holds the normalised values, then which sample of each pair was larger, and last the
    gradient.
    """

    @staticmethod
    @ignore_float_warnings
    def forward(ctx: Any, y: Tensor, weight: Tensor, bias: Tensor, mean: np.ndarray, inverse_std: np.ndarray) -> Tensor:
        scale = as_numpy(weight) * inverse_std
        normed = torch.addcmul(_repeat_over_batch(as_numpy(bias) - mean * scale, y), y, _repeat_over_batch(scale, y))
        first, second = normed[:-1:2], normed[1::2]
        out = torch.maximum(first, second).relu_()
        torch.gt(second, first, out=second)
        ctx.save_for_backward(y, out)
        ctx.kept = mean, inverse_std, scale, normed, first, second
        return out

    @staticmethod
    @once_differentiable
    @ignore_float_warnings
    def backward(ctx: Any, grad: Tensor) -> tuple[Tensor | None, ...]:
        (y, out), (mean, inverse_std, scale, grad_y, first, second) = ctx.saved_tensors, ctx.kept
        grad, count = torch.ops.aten.threshold_backward.default(grad.contiguous(), out, 0), len(y) * y.shape[2]
        torch.sub(grad, second.mul_(grad), out=first)
        as_numpy(grad_y)[2 * len(grad) :] = 0
        grad_bias = _map_sums(as_numpy(grad))
        grad_weight = (column_dots(as_numpy(grad_y), as_numpy(y)).sum(axis=1) - mean * grad_bias) * inverse_std
        # The part of the gradient that passes through the batch's mean and variance is linear in y.
        slope = scale * inverse_std * grad_weight / -count
        torch.addcmul(
            _repeat_over_batch(scale * grad_bias / -count - slope * mean, y),
            grad_y,
            _repeat_over_batch(scale, y),
            out=grad_y,
        )
        return (
            grad_y.addcmul_(y, _repeat_over_batch(slope, y)),
            from_numpy(grad_weight),
            from_numpy(grad_bias),
            None,
            None,
        )


@ignore_float_warnings
def norm_pool_relu(y: Tensor, offset: np.ndarray, norm: nn.BatchNorm1d) -> Tensor:
    """Add each map's `offset` to `y`, and apply the batch norm, max-pooling by 2 and ReLU.

    The gradient is valid only in training mode. There the norm removes the offset again, so the offset needs none.
    """
    assert norm.running_mean is not None and norm.running_var is not None
    running_mean, running_variance = as_numpy(norm.running_mean), as_numpy(norm.running_var)
    mean, variance = running_mean - offset, running_variance
    if norm.training:
        values, count = as_numpy(y), len(y) * y.shape[2]
        mean = _map_sums(values) / count
        variance = np.maximum(column_dots(values, values).sum(axis=1) / count - mean**2, 0)
        momentum = next_momentum(norm)
        running_mean += momentum * (mean + offset - running_mean)
        running_variance += momentum * (variance * (count / (count - 1)) - running_variance)
    return _NormPoolRelu.apply(y, norm.weight, norm.bias, mean, (variance + norm.eps) ** -0.5)
