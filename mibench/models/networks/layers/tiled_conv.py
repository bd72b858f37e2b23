"""Convolution in the frequency domain, on signals laid out as (time, batch, channels).

`tiled_conv` replaces `nn.Conv1d` with stride 1 and no bias, and gives the same result.

The signal is cut into overlapping tiles of n samples, as in the overlap-save method. Each tile takes three steps:

1. A real Fourier transform, written as a matrix.
2. At each frequency, the kernel's spectrum mixes the channels. A complex product is computed as three real ones, so
   there are 3n/2 - 1 real products in all. They are the axis that is called `products`.
3. The inverse transform, also written as a matrix.

All three are matrix products on data that is still in the processor's cache, and none needs a transpose.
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
_MIN_BATCH = 8


@functools.lru_cache(maxsize=64)
@torch.inference_mode(False)  # Otherwise a tensor that is cached during validation could not be used in training.
def _transforms(n: int, taps: int, dtype: torch.dtype) -> tuple[Tensor, Tensor, Tensor]:
    """Return the transforms of a tile (products, n), of a kernel (products, taps), and back (outputs, products)."""
    angle = torch.outer(torch.arange(n // 2 + 1), torch.arange(n)).double() * (2 * math.pi / n)
    real_ends, cos, sin = angle[[0, -1]].cos(), angle[1:-1].cos(), angle[1:-1].sin()
    signal = torch.cat([real_ends, cos - sin, cos, -sin])
    kernel = torch.cat([real_ends, cos, sin - cos, cos + sin])[:, :taps]
    to_time = torch.cat([real_ends / 2, cos - sin, -sin, -cos])[:, : n - taps + 1].T * (2 / n)
    return signal.to(dtype), kernel.to(dtype).contiguous(), to_time.to(dtype).contiguous()


@functools.cache
def _tile_length(n_out: int, taps: int, channels_in: int, channels_out: int) -> int:
    """Return the even tile length that needs the fewest multiplications, forward and backward together."""

    def cost(n: int) -> int:
        step = n - taps + 1
        per_product = n * channels_in + 2 * channels_in * channels_out + 2 * step * channels_out
        return math.ceil(n_out / step) * (3 * n // 2 - 1) * per_product

    return min(range(taps + taps % 2, 4 * taps + 1, 2), key=cost)


def _tiles(n_in: int, n_out: int, n: int, step: int, left: int) -> Iterator[tuple[slice, slice, slice]]:
    """Yield each tile's input samples, their positions in the tile (the rest is padding), and its output samples."""
    for start in range(0, n_out, step):
        origin = start - left
        first, last = max(origin, 0), min(origin + n, n_in)
        yield slice(first, last), slice(first - origin, last - origin), slice(start, min(start + step, n_out))


class _TiledConv(torch.autograd.Function):
    @staticmethod
    def forward(
        ctx: Any, x: Tensor, kernel_spectra: Tensor, to_frequency: Tensor, to_time: Tensor, left: int, n_out: int
    ) -> Tensor:
        n_in, batch, channels = x.shape
        rows = x.reshape(n_in, -1)
        transform = wide_product if rows.is_contiguous() else torch.mm
        y = x.new_empty(n_out, batch * kernel_spectra.shape[2])
        ctx.tiles = list(_tiles(n_in, n_out, to_frequency.shape[1], len(to_time), left))
        transformed = []
        for source, places, target in ctx.tiles:
            tile = transform(to_frequency[:, places], rows[source]).view(-1, batch, channels)
            wide_product(to_time[: target.stop - target.start], product(tile, kernel_spectra).flatten(1), out=y[target])
            if ctx.needs_input_grad[1]:
                transformed.append(tile)
        ctx.save_for_backward(kernel_spectra, to_frequency, to_time, *transformed)
        ctx.shape = x.shape
        return y.view(n_out, batch, -1)

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, grad: Tensor) -> tuple[Tensor | None, ...]:
        kernel_spectra, to_frequency, to_time, *transformed = ctx.saved_tensors
        rows = grad.reshape(len(grad), -1)
        to_time_transposed, to_frequency_transposed = to_time.T.contiguous(), to_frequency.T.contiguous()
        grad_x = grad.new_zeros(ctx.shape) if ctx.needs_input_grad[0] else None
        # With few tiles, copying the transposed spectra would cost more than it saves.
        spectra_transposed = kernel_spectra.mT.contiguous() if len(ctx.tiles) > 2 else kernel_spectra.mT
        grad_spectra = None
        for index, (source, places, target) in enumerate(ctx.tiles):
            length = target.stop - target.start
            tile = wide_product(to_time_transposed[:, :length], rows[target]).view(-1, *grad.shape[1:])
            if transformed:
                part = product(transformed[index].mT, tile)
                grad_spectra = part if grad_spectra is None else grad_spectra.add_(part)
            if grad_x is not None:
                grad_x[source].flatten(1).add_(
                    wide_product(to_frequency_transposed[places], product(tile, spectra_transposed).flatten(1))
                )
        return grad_x, grad_spectra, None, None, None, None


def tiled_kernel(weight: Tensor, n_out: int) -> tuple[Tensor, Tensor, Tensor]:
    """Return the kernel's spectra (products, in, out), and a tile's transforms to frequency and to time."""
    channels_out, channels_in, taps = weight.shape
    n = _tile_length(n_out, taps, channels_in, channels_out)
    to_frequency, kernel_transform, to_time = _transforms(n, taps, weight.dtype)
    spectra = kernel_transform @ weight.permute(2, 1, 0).reshape(taps, -1)
    return spectra.view(-1, channels_in, channels_out), to_frequency, to_time


def tiled_conv(x: Tensor, weight: Tensor, padding: tuple[int, int] = (0, 0)) -> Tensor:
    """Convolve x (time, batch, in) with weight (out, in, taps), and return (time, batch, out)."""
    if not on_fast_path(x) or x.shape[1] < _MIN_BATCH:
        return F.conv1d(F.pad(x.permute(1, 2, 0), padding), weight).permute(2, 0, 1)
    n_out = len(x) + sum(padding) - weight.shape[2] + 1
    return _TiledConv.apply(x, *tiled_kernel(weight, n_out), padding[0], n_out)
