"""The convolution of `tiled_conv` for a network's first layer, on a batch that is neither copied nor scaled.

`first_conv` replaces the scaling of the input and an unpadded `nn.Conv1d` without bias, and gives the same result.

A network's input is by far its largest signal, and needs no gradient. So a few trials at a time go through all three
steps of the tiled convolution, in arrays that stay in the processor's cache.
"""

import math
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.autograd.function import once_differentiable

from mibench.models.networks.layers.blas import as_numpy, ignore_float_warnings
from mibench.models.networks.layers.tiled_conv import tiled_conv, tiled_kernel
from mibench.training.unscaled import Unscaled

_GROUP_SIZE = 4  # This many trials are transformed at a time.


class _StreamedConv(torch.autograd.Function):
    """The tiled convolution, applied to one group of trials at a time.

    If the last group is short, its buffer still holds trials of the group before. Their results are not used.
    """

    @staticmethod
    @ignore_float_warnings
    def forward(
        ctx: Any, x: Unscaled, kernel_spectra: Tensor, to_frequency: Tensor, to_time: Tensor, n_out: int
    ) -> Tensor:
        (products, channels, maps), step, n = kernel_spectra.shape, len(to_time), to_frequency.shape[1]
        n_tiles, batch, dtype = math.ceil(n_out / step), len(x.signals), as_numpy(kernel_spectra).dtype
        samples = np.zeros(((n_tiles - 1) * step + n, _GROUP_SIZE, channels), dtype)
        tiles = np.lib.stride_tricks.sliding_window_view(samples.reshape(len(samples), -1), n, axis=0)[::step].mT
        spectra = np.empty((math.ceil(batch / _GROUP_SIZE), products, n_tiles, _GROUP_SIZE * channels), dtype)
        # The first row of the transform is a tile's sum (0 Hz). No other row depends on a channel's mean.
        transformed_mean = n * np.tile(as_numpy(x.mean)[:, 0], _GROUP_SIZE)
        y = kernel_spectra.new_empty(n_out, batch, maps)
        for first, spectrum in zip(range(0, batch, _GROUP_SIZE), spectra, strict=True):
            group = x.signals[first : first + _GROUP_SIZE]
            for place, signal in enumerate(group):
                samples[: signal.shape[1], place] = signal.T
            np.matmul(as_numpy(to_frequency), tiles, out=spectrum.swapaxes(0, 1))
            spectrum[0] -= transformed_mean
            mixed = spectrum.reshape(products, -1, channels) @ as_numpy(kernel_spectra)
            outputs = as_numpy(to_time) @ mixed.reshape(products, n_tiles, -1).swapaxes(0, 1)
            as_numpy(y)[:, first : first + _GROUP_SIZE] = outputs.reshape(-1, _GROUP_SIZE, maps)[:n_out, : len(group)]
        ctx.save_for_backward(torch.from_numpy(spectra), to_time)
        return y

    @staticmethod
    @once_differentiable
    @ignore_float_warnings
    def backward(ctx: Any, grad: Tensor) -> tuple[Tensor | None, ...]:
        spectra, to_time = map(as_numpy, ctx.saved_tensors)
        _, products, n_tiles, width = spectra.shape
        n_out, _, maps = grad.shape
        to_time_transposed = to_time.T.copy()
        outputs = np.zeros((n_tiles * len(to_time), _GROUP_SIZE, maps), to_time.dtype)
        mixed = np.empty((products, n_tiles, _GROUP_SIZE * maps), to_time.dtype)
        total = np.zeros((products, maps, width // _GROUP_SIZE), to_time.dtype)
        # In reverse order a short last group comes first, while `outputs` is still all zeros.
        for number in reversed(range(len(spectra))):
            group = as_numpy(grad)[:, number * _GROUP_SIZE : (number + 1) * _GROUP_SIZE]
            outputs[:n_out, : group.shape[1]] = group
            np.matmul(to_time_transposed, outputs.reshape(n_tiles, len(to_time), -1), out=mixed.swapaxes(0, 1))
            total += mixed.reshape(products, -1, maps).mT @ spectra[number].reshape(products, n_tiles * _GROUP_SIZE, -1)
        return None, torch.from_numpy(total).mT, None, None, None


def first_conv(batch: Tensor | Unscaled, weight: Tensor) -> Tensor:
    """Convolve a network's input with weight (out, channels, taps), and return (time, batch, out)."""
    if isinstance(batch, Tensor):
        return tiled_conv(batch.permute(2, 0, 1), weight)
    n_out = batch.signals[0].shape[1] - weight.shape[2] + 1
    return _StreamedConv.apply(batch, *tiled_kernel(weight * batch.gain, n_out), n_out)
