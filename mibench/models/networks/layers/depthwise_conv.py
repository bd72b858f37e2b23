"""Depthwise convolution by FFT: each map has its own temporal filter.

`depthwise_conv` replaces `nn.Conv1d` with `groups` equal to the number of maps and no bias, and gives the same result.
"""

import functools
import math
from typing import Any

import torch
from torch import Tensor
from torch.autograd.function import once_differentiable
from torch.fft import irfft, rfft
from torch.nn import functional as F

from mibench.models.networks.layers.common import exporting


@functools.cache
def _fft_length(minimum: int) -> int:
    """Return the smallest length of at least `minimum` that is a power of two times a small odd number."""
    return min(odd * 2 ** max(1, math.ceil(math.log2(minimum / odd))) for odd in (1, 3, 5, 9, 15, 45))


class _Filter(torch.autograd.Function):
    """Filtering by FFT, with an explicit gradient. Autograd's would use a complex transform of twice the size."""

    @staticmethod
    def forward(ctx: Any, x: Tensor, weight: Tensor, left: int, right: int) -> Tensor:
        n_times, taps = x.shape[2], weight.shape[1]
        n_out = n_times + left + right - taps + 1
        # The FFT's convolution is circular, so the same zeros can be the padding of both ends.
        n = _fft_length(max(n_times + max(left, right), n_out, taps))
        signal = rfft(x, n)
        response = rfft(F.pad(weight, (0, n - taps)).roll(-left, 1))
        ctx.save_for_backward(signal, response)
        ctx.sizes = n, n_times, taps, left
        return irfft(signal * response.conj_physical(), n)[..., :n_out].contiguous()

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, grad: Tensor) -> tuple[Tensor, Tensor, None, None]:
        signal, response = ctx.saved_tensors
        n, n_times, taps, left = ctx.sizes
        spectrum = rfft(grad, n)
        grad_x = irfft(spectrum * response, n)[..., :n_times]
        cross = torch.view_as_real(spectrum.conj_physical_().mul_(signal)).sum(0)
        return grad_x, irfft(torch.view_as_complex(cross), n).roll(left, 1)[:, :taps], None, None


def depthwise_conv(x: Tensor, weight: Tensor, padding: tuple[int, int]) -> Tensor:
    """Correlate each map of the zero-padded x (batch, maps, time) with its row of weight (maps, taps)."""
    if exporting():
        return F.conv1d(F.pad(x, padding), weight[:, None], groups=weight.shape[0])
    return _Filter.apply(x, weight, *padding)
