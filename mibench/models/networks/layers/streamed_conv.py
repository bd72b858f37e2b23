"""`tiled_conv` for a network's first layer, on trials where they lie.

Its input is by far the largest signal, and needs no gradient. So a few trials at a time go through all three steps,
in arrays that stay in the cache.
"""

import math
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.autograd.function import once_differentiable

from mibench.models.networks.layers.blas import array, quietly
from mibench.models.networks.layers.tiled_conv import tiled_conv, tiled_kernel
from mibench.training.unscaled import Unscaled

_GROUP = 4  # trials


class _StreamedConv(torch.autograd.Function):
    """In a last group that is short, what is left of the one before it is computed and not used."""

    @staticmethod
    @quietly
    def forward(ctx: Any, x: Unscaled, mixers: Tensor, forth: Tensor, back: Tensor, n_out: int) -> Tensor:
        (products, channels, maps), step, n = mixers.shape, len(back), forth.shape[1]
        n_tiles, batch, dtype = math.ceil(n_out / step), len(x.signals), array(mixers).dtype
        samples = np.zeros(((n_tiles - 1) * step + n, _GROUP, channels), dtype)
        tiles = np.lib.stride_tricks.sliding_window_view(samples.reshape(len(samples), -1), n, axis=0)[::step].mT
        spectra = np.empty((math.ceil(batch / _GROUP), products, n_tiles, _GROUP * channels), dtype)
        # The first product is a tile's sum, and no other feels a channel's mean.
        of_mean = n * np.tile(array(x.mean)[:, 0], _GROUP)
        y = mixers.new_empty(n_out, batch, maps)
        for first, spectrum in zip(range(0, batch, _GROUP), spectra, strict=True):
            group = x.signals[first : first + _GROUP]
            for place, signal in enumerate(group):
                samples[: signal.shape[1], place] = signal.T
            np.matmul(array(forth), tiles, out=spectrum.swapaxes(0, 1))
            spectrum[0] -= of_mean
            mixed = spectrum.reshape(products, -1, channels) @ array(mixers)
            outputs = array(back) @ mixed.reshape(products, n_tiles, -1).swapaxes(0, 1)
            array(y)[:, first : first + _GROUP] = outputs.reshape(-1, _GROUP, maps)[:n_out, : len(group)]
        ctx.save_for_backward(torch.from_numpy(spectra), back)
        return y

    @staticmethod
    @once_differentiable
    @quietly
    def backward(ctx: Any, grad: Tensor) -> tuple[Tensor | None, ...]:
        spectra, back = map(array, ctx.saved_tensors)
        (_, products, n_tiles, width), (n_out, _, maps), to_spectrum = spectra.shape, grad.shape, back.T.copy()
        outputs = np.zeros((n_tiles * len(back), _GROUP, maps), back.dtype)
        mixed = np.empty((products, n_tiles, _GROUP * maps), back.dtype)
        total = np.zeros((products, maps, width // _GROUP), back.dtype)
        for number in reversed(range(len(spectra))):  # a short group comes first, while `outputs` is all zeros
            group = array(grad)[:, number * _GROUP : (number + 1) * _GROUP]
            outputs[:n_out, : group.shape[1]] = group
            np.matmul(to_spectrum, outputs.reshape(n_tiles, len(back), -1), out=mixed.swapaxes(0, 1))
            total += mixed.reshape(products, -1, maps).mT @ spectra[number].reshape(products, n_tiles * _GROUP, -1)
        return None, torch.from_numpy(total).mT, None, None, None


def first_conv(batch: Tensor | Unscaled, weight: Tensor) -> Tensor:
    """`conv1d` with weight (out, channels, taps) from a network's input to (time, batch, out)."""
    if isinstance(batch, Tensor):
        return tiled_conv(batch.permute(2, 0, 1), weight)
    n_out = batch.signals[0].shape[1] - weight.shape[2] + 1
    return _StreamedConv.apply(batch, *tiled_kernel(weight * batch.gain, n_out), n_out)
