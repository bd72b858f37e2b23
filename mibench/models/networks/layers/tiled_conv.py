"""Convolution tile by tile, on time-major signals (time, batch, channels).

A tile of n samples goes through a real Fourier transform, written as a matrix. Each frequency then mixes the
channels with three real products in place of one complex product, and a last matrix returns to time. All three
steps are matrix products on data that is still in the cache, and none needs a transpose.
"""

import functools
import math
from collections.abc import Iterator
from typing import Any

import torch
from torch import Tensor
from torch.autograd.function import once_differentiable
from torch.nn import functional as F

from mibench.models.networks.layers.blas import product, wide_product
from mibench.models.networks.layers.common import on_fast_path

# Below this many trials, transforming the kernels costs more than it saves.
_LEAST_BATCH = 8


@functools.lru_cache(maxsize=64)
@torch.inference_mode(False)  # a tensor made during validation could otherwise not be used in training
def _transforms(n: int, taps: int, dtype: torch.dtype) -> tuple[Tensor, Tensor, Tensor]:
    """Matrices for the signal (products, n), the kernel (products, taps) and the way back (outputs, products)."""
    angle = torch.outer(torch.arange(n // 2 + 1), torch.arange(n)).double() * (2 * math.pi / n)
    real_ends, cos, sin = angle[[0, -1]].cos(), angle[1:-1].cos(), angle[1:-1].sin()
    signal = torch.cat([real_ends, cos - sin, cos, -sin])
    kernel = torch.cat([real_ends, cos, sin - cos, cos + sin])[:, :taps]
    back = torch.cat([real_ends / 2, cos - sin, -sin, -cos])[:, : n - taps + 1].T * (2 / n)
    return signal.to(dtype), kernel.to(dtype).contiguous(), back.to(dtype).contiguous()


@functools.cache
def _tile_length(n_out: int, taps: int, channels_in: int, channels_out: int) -> int:
    """The even length that takes the fewest multiplications, forward and backward."""

    def cost(n: int) -> int:
        step = n - taps + 1
        per_product = n * channels_in + 2 * channels_in * channels_out + 2 * step * channels_out
        return math.ceil(n_out / step) * (3 * n // 2 - 1) * per_product

    return min(range(taps + taps % 2, 4 * taps + 1, 2), key=cost)


def _tiles(n_in: int, n_out: int, n: int, step: int, left: int) -> Iterator[tuple[slice, slice, slice]]:
    """Per tile: its input samples, their places in the tile (the rest is padding), and its output samples."""
    for start in range(0, n_out, step):
        origin = start - left
        first, last = max(origin, 0), min(origin + n, n_in)
        yield slice(first, last), slice(first - origin, last - origin), slice(start, min(start + step, n_out))


class _TiledConv(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, x: Tensor, mixers: Tensor, forth: Tensor, back: Tensor, left: int, n_out: int) -> Tensor:
        n_in, batch, channels = x.shape
        rows = x.reshape(n_in, -1)
        transform = wide_product if rows.is_contiguous() else torch.mm
        y = x.new_empty(n_out, batch * mixers.shape[2])
        ctx.tiles = list(_tiles(n_in, n_out, forth.shape[1], len(back), left))
        transformed = []
        for source, places, target in ctx.tiles:
            tile = transform(forth[:, places], rows[source]).view(-1, batch, channels)
            wide_product(back[: target.stop - target.start], product(tile, mixers).flatten(1), out=y[target])
            if ctx.needs_input_grad[1]:
                transformed.append(tile)
        ctx.save_for_backward(mixers, forth, back, *transformed)
        ctx.shape = x.shape
        return y.view(n_out, batch, -1)

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, grad: Tensor) -> tuple[Tensor | None, ...]:
        mixers, forth, back, *transformed = ctx.saved_tensors
        rows, to_spectrum, to_samples = grad.reshape(len(grad), -1), back.T.contiguous(), forth.T.contiguous()
        grad_x = grad.new_zeros(ctx.shape) if ctx.needs_input_grad[0] else None
        # With few tiles, turning the mixers round would cost more than it saves.
        reverse = mixers.mT.contiguous() if len(ctx.tiles) > 2 else mixers.mT
        grad_mixers = None
        for index, (source, places, target) in enumerate(ctx.tiles):
            tile = wide_product(to_spectrum[:, : target.stop - target.start], rows[target]).view(-1, *grad.shape[1:])
            if transformed:
                part = product(transformed[index].mT, tile)
                grad_mixers = part if grad_mixers is None else grad_mixers.add_(part)
            if grad_x is not None:
                grad_x[source].flatten(1).add_(wide_product(to_samples[places], product(tile, reverse).flatten(1)))
        return grad_x, grad_mixers, None, None, None, None


def tiled_kernel(weight: Tensor, n_out: int) -> tuple[Tensor, Tensor, Tensor]:
    """The kernel as a matrix (in, out) for each product, with a tile's ways there and back."""
    channels_out, channels_in, taps = weight.shape
    forth, kernel, back = _transforms(_tile_length(n_out, taps, channels_in, channels_out), taps, weight.dtype)
    return (kernel @ weight.permute(2, 1, 0).reshape(taps, -1)).view(-1, channels_in, channels_out), forth, back


def tiled_conv(x: Tensor, weight: Tensor, padding: tuple[int, int] = (0, 0)) -> Tensor:
    """`conv1d` with weight (out, in, taps) from (time, batch, in) to (time, batch, out)."""
    if not on_fast_path(x) or x.shape[1] < _LEAST_BATCH:
        return F.conv1d(F.pad(x.permute(1, 2, 0), padding), weight).permute(2, 0, 1)
    n_out = len(x) + sum(padding) - weight.shape[2] + 1
    return _TiledConv.apply(x, *tiled_kernel(weight, n_out), padding[0], n_out)
