"""Small layers and helpers that the networks share.

These layers replace ordinary ones, and give the same result faster on a CPU:

- `mix_channels` replaces `nn.Conv1d` with a kernel of one sample and no bias.
- `elu` replaces `nn.ELU`.
- `mean_pool` replaces `nn.AvgPool1d`.

`Dropout` replaces `nn.Dropout` and `nn.Dropout1d`, but it rounds the rate and draws other random masks.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn
from torch.autograd.function import once_differentiable
from torch.nn import functional as F

from mibench.core.errors import InputError
from mibench.models.networks.layers.blas import as_numpy, ignore_float_warnings
from mibench.training.unscaled import Unscaled


def exporting() -> bool:
    """Return whether torch is exporting or tracing a graph, which can hold only its ordinary operators."""
    return torch.compiler.is_exporting() or torch.jit.is_tracing()


def on_fast_path(x: Tensor) -> bool:
    """Return whether to use the CPU layers.

    A GPU's own kernels are faster, and an export and mixed precision need the ordinary layers.
    """
    return x.device.type == "cpu" and not (exporting() or torch.is_autocast_enabled("cpu"))


def require_length(network: str, n_times: int, minimum: int) -> None:
    """Raise `InputError` if the trials have fewer than `minimum` samples."""
    if n_times < minimum:
        raise InputError(
            f"{network} needs at least {minimum} samples per trial and got {n_times}. "
            "Use a longer time window or a higher sampling rate, or choose another model."
        )


def same_padding(taps: int) -> tuple[int, int]:
    """Return the padding (left, right) with which a convolution keeps the length of its input."""
    return (taps - 1) // 2, taps // 2


def init_normal(layer: nn.Module) -> None:
    """Draw Safadi's initial weights, around 0 for a convolution and 1 for a batch norm. It is for `Module.apply`."""
    if isinstance(layer, nn.Conv1d | nn.BatchNorm1d):
        nn.init.normal_(layer.weight, float(isinstance(layer, nn.BatchNorm1d)), 0.02)


class _MixInPlace(torch.autograd.Function):
    """`weight @ signal + bias` for each trial, without first copying the trials into one batch."""

    @staticmethod
    @ignore_float_warnings
    def forward(ctx: Any, weight: Tensor, bias: Tensor, signals: Sequence[np.ndarray]) -> Tensor:
        ctx.signals, matrix = signals, as_numpy(weight)
        mixed = weight.new_empty(len(signals), len(weight), signals[0].shape[1])
        for signal, out in zip(signals, as_numpy(mixed), strict=True):
            np.matmul(matrix, signal, out=out)
        return mixed.add_(bias[:, None])

    @staticmethod
    @once_differentiable
    @ignore_float_warnings
    def backward(ctx: Any, grad: Tensor) -> tuple[Tensor, Tensor, None]:
        grads = grad.new_empty(*grad.shape[:2], len(ctx.signals[0]))
        for part, signal, out in zip(as_numpy(grad)[::-1], reversed(ctx.signals), as_numpy(grads), strict=True):
            np.matmul(part, signal.T, out=out)
        return grads.sum(0), grad.sum(2).sum(0), None


def mix_channels(weight: Tensor, x: Tensor | Unscaled) -> Tensor:
    """Apply weight (out, in) to x (batch, in, time). `weight @ x` would first copy x into another layout."""
    if isinstance(x, Unscaled):
        return _MixInPlace.apply(*x.folded(weight), x.signals)
    return torch.bmm(weight.expand(x.shape[0], -1, -1), x)


def elu_slope(x: Tensor) -> Tensor:
    """Return the derivative of ELU at x."""
    return x.clamp(-30, 0).exp_()  # The lower limit avoids denormal numbers, which are very slow.


class _Elu(torch.autograd.Function):
    """ELU with one `exp` for both the value and the derivative. torch's uses a slow `expm1` and then an `exp`."""

    @staticmethod
    def forward(ctx: Any, x: Tensor) -> Tensor:
        ctx.save_for_backward(slope := elu_slope(x))
        return x.clamp(min=0).add_(slope).sub_(1)

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, grad: Tensor) -> Tensor:
        return grad * ctx.saved_tensors[0]


def elu(x: Tensor) -> Tensor:
    return _Elu.apply(x) if on_fast_path(x) else F.elu(x)


def mean_pool(x: Tensor, size: int) -> Tensor:
    """Average every `size` consecutive samples of (batch, maps, time). A remainder is dropped."""
    if not on_fast_path(x):
        return F.avg_pool1d(x, size)
    if remainder := x.shape[2] % size:
        x = x[..., :-remainder]
    # A mean over a short last axis does not vectorise, but a product with a small block-diagonal matrix does.
    pools = math.gcd(8, x.numel() // size)
    means = torch.eye(pools, dtype=x.dtype).repeat_interleave(size, dim=0) / size
    return (x.reshape(-1, pools * size) @ means).view(*x.shape[:2], x.shape[2] // size)


def _random_bytes(shape: list[int], device: torch.device) -> Tensor:
    if device.type != "cpu":  # Apple's GPUs cannot draw from the full range of 64 bits.
        return torch.randint(256, shape, device=device, dtype=torch.int32)
    count = math.prod(shape)
    words = torch.empty(-(-count // 8), dtype=torch.int64).random_(-(2**63), None)
    return words.view(torch.uint8)[:count].view(shape)


class Dropout(nn.Module):
    """Dropout that draws one random byte per value, so `rate` is rounded to a multiple of 1/256.

    If `shared_axis` is given, all positions along that axis have the same mask.
    """

    def __init__(self, rate: float, *, shared_axis: int | None = None) -> None:
        super().__init__()
        self.threshold = min(round(rate * 256), 255)
        self.shared_axis = shared_axis

    def forward(self, x: Tensor) -> Tensor:
        if not self.training or self.threshold == 0:
            return x
        shape = [1 if axis == self.shared_axis else size for axis, size in enumerate(x.shape)]
        draws = _random_bytes(shape, x.device).to(x.dtype)
        return x * draws.ge_(self.threshold).mul_(256 / (256 - self.threshold))
