"""Layers for signals laid out as (time, batch, maps), in which each time step is one long contiguous row.

They replace ordinary layers, and give the same result:

- `conv_block` replaces a convolution, `nn.BatchNorm1d`, `nn.ELU` and `nn.MaxPool1d`.
- `max_pool` replaces `nn.MaxPool1d`, and `flatten_maps` replaces `nn.Flatten`.
- `SplitKernel` replaces a temporal `nn.Conv2d` that is followed by a spatial one.
- `moments` and `scale_maps`, with a `FoldedNorm`, replace `nn.BatchNorm1d`.
"""

from collections.abc import Callable
from typing import Any

import torch
from torch import Tensor, nn
from torch.autograd.function import once_differentiable
from torch.nn import functional as F

from mibench.models.networks.layers.blas import as_numpy, column_dots
from mibench.models.networks.layers.common import elu, elu_slope, on_fast_path
from mibench.models.networks.layers.folded_norm import FoldedNorm, Moments


def _column_dots(left: Tensor, right: Tensor) -> Tensor:
    return torch.from_numpy(column_dots(as_numpy(left), as_numpy(right)))


class _BlockSums(torch.autograd.Function):
    """`block_sums` with an explicit gradient, which takes one pass over the signal where autograd takes five."""

    @staticmethod
    def forward(ctx: Any, x: Tensor, block: int) -> tuple[Tensor, Tensor]:
        ctx.save_for_backward(x)
        ctx.block = block
        parts = x.split(block)
        return torch.stack([part.sum(0) for part in parts]), torch.stack([(part * part).sum(0) for part in parts])

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, grad_sums: Tensor, grad_squares: Tensor) -> tuple[Tensor, None]:
        (x,) = ctx.saved_tensors
        grad = torch.empty_like(x)
        blocks = zip(grad_sums.contiguous(), 2 * grad_squares, x.split(ctx.block), grad.split(ctx.block), strict=True)
        for constant, slope, part, out in blocks:
            torch.addcmul(constant, slope, part, out=out)
        return grad, None


def block_sums(x: Tensor, block: int) -> tuple[Tensor, Tensor]:
    """Return the sums of x and of its square over each `block` of samples. The last block may be short."""
    if on_fast_path(x):
        return _BlockSums.apply(x, block)
    blocks = F.pad(x, (0, 0, 0, 0, 0, -x.shape[0] % block)).unflatten(0, (-1, block))
    return blocks.sum(1), blocks.square().sum(1)


def moments_from(sums: Tensor, squares: Tensor, n_times: int) -> Moments:
    """Return each map's statistics from the `block_sums` of a signal of `n_times` samples."""
    samples = n_times * sums.shape[1]
    mean = sums.sum(0).sum(0) / samples
    return Moments(mean, squares.sum(0).sum(0) / samples - mean.square(), samples)


def moments(x: Tensor) -> Moments:
    """Return each map's statistics over time and the batch."""
    # Blocks of this length stay in the cache between the two sums.
    return moments_from(*block_sums(x, 64), len(x))


def max_pool(x: Tensor, size: int) -> Tensor:
    if not on_fast_path(x):
        return F.max_pool1d(x.permute(1, 2, 0), size).permute(2, 0, 1)
    # Reshaped to one channels-last image, the signal can use torch's vectorised pooling kernel.
    image = x.reshape(1, len(x), 1, -1).permute(0, 3, 1, 2)
    return F.max_pool2d(image, (size, 1)).permute(0, 2, 3, 1).reshape(-1, *x.shape[1:])


class _PoolWithSums(torch.autograd.Function):
    """`max_pool`, together with the sums over time of x and of its square. The backward pass overwrites x."""

    @staticmethod
    def forward(ctx: Any, x: Tensor, size: int) -> tuple[Tensor, Tensor, Tensor]:
        rows = x.flatten(1)
        pooled, indices = F.max_pool2d_with_indices(rows[None, :, None].permute(0, 3, 1, 2), (size, 1))
        ctx.save_for_backward(rows, indices[0, :, :, 0].T)
        sums, squares = (part.view(1, *x.shape[1:]) for part in (rows.sum(0), _column_dots(rows, rows)))
        return pooled[0, :, :, 0].T.reshape(-1, *x.shape[1:]), sums, squares

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, grad_pooled: Tensor, grad_sums: Tensor, grad_squares: Tensor) -> tuple[Tensor, None]:
        rows, indices = ctx.saved_tensors
        grad = torch.addcmul(grad_sums.flatten(), 2 * grad_squares.flatten(), rows, out=rows)
        return grad.scatter_add_(0, indices, grad_pooled.flatten(1)).view(-1, *grad_pooled.shape[1:]), None


def _pool_with_moments(x: Tensor, size: int) -> tuple[Tensor, Moments]:
    if not on_fast_path(x):
        return max_pool(x, size), moments(x)
    pooled, sums, squares = _PoolWithSums.apply(x.contiguous(), size)
    return pooled, moments_from(sums, squares, len(x))


class _ScaledElu(torch.autograd.Function):
    """`elu(x * scale + shift)` with a factor for each column, in about half the passes that autograd would take."""

    @staticmethod
    def forward(ctx: Any, x: Tensor, scale: Tensor, shift: Tensor) -> Tensor:
        y = torch.addcmul(shift, x, scale)
        ctx.save_for_backward(x, scale, slope := elu_slope(y))
        return y.clamp_(min=0).add_(slope).sub_(1)

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, grad: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        x, scale, slope = ctx.saved_tensors
        grad = slope.mul_(grad)
        grad_scale, grad_shift = _column_dots(grad, x), grad.sum(0)
        return grad.mul_(scale), grad_scale, grad_shift


def _scaled_elu(x: Tensor, scale: Tensor, shift: Tensor) -> Tensor:
    if not on_fast_path(x):
        return elu(scale_maps(x, scale, shift))
    return _ScaledElu.apply(x.flatten(1), scale.repeat(x.shape[1]), shift.repeat(x.shape[1])).view(x.shape)


def conv_block(
    convolve: Callable[[Tensor], Tensor], weight: Tensor, norm: FoldedNorm, pool: int, bias: Tensor | None = None
) -> Tensor:
    """Return the result of `convolve(weight)`, batch norm, ELU and max-pooling.

    The pooling is done first, so that the other steps have fewer samples. That is valid because the maximum commutes
    with an increasing function. A batch norm with a negative weight is decreasing, so that map's sign is moved into the
    kernel.
    """
    sign = torch.where(norm.weight < 0, -1.0, 1.0)
    offset = torch.zeros_like(sign) if bias is None else bias
    y = convolve(weight * sign[:, None, None])
    if norm.training:
        pooled, (mean, variance, samples) = _pool_with_moments(y, pool)
        scale, shift = norm.scale_and_shift(Moments(mean * sign + offset, variance, samples))
    else:
        pooled, (scale, shift) = max_pool(y, pool), norm.scale_and_shift(None)
    return _scaled_elu(pooled, scale * sign, offset * scale + shift)


def scale_maps(x: Tensor, scale: Tensor, shift: Tensor) -> Tensor:
    """Scale and shift each map. The factors are repeated over the batch, so that the product vectorises."""
    return torch.addcmul(shift.repeat(x.shape[1], 1), x, scale.repeat(x.shape[1], 1))


def flatten_maps(x: Tensor) -> Tensor:
    """Reshape (time, batch, maps) to (batch, maps * time)."""
    return x.permute(1, 2, 0).flatten(1)


class SplitKernel(nn.Module):
    """The weights of temporal filters, and of spatial filters over all their outputs.

    There is no bias, so a batch norm must follow.
    """

    def __init__(self, n_chans: int, filters: int, taps: int) -> None:
        super().__init__()
        self.temporal = nn.Parameter(nn.init.xavier_uniform_(torch.empty(filters, 1, taps)).flatten(1))
        self.spatial = nn.Parameter(nn.init.xavier_uniform_(torch.empty(filters, filters, n_chans)))

    def merged(self) -> Tensor:
        """Return the single kernel (filters, channels, taps) that equals the two convolutions."""
        return self.spatial.mT @ self.temporal
