"""Dense layers with a ReLU between each two, as one step on the CPU. See `blas` for why it is in numpy."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor, from_numpy, nn
from torch.autograd.function import once_differentiable

from mibench.models.networks.layers.blas import array, ignore_float_warnings


class _DenseRelus(torch.autograd.Function):
    @staticmethod
    @ignore_float_warnings
    def forward(ctx: Any, x: Tensor, *parameters: Tensor) -> Tensor:
        values, ctx.layers = array(x), []
        for weight, bias in zip(map(array, parameters[::2]), map(array, parameters[1::2]), strict=True):
            inputs = np.maximum(values, 0, out=values) if ctx.layers else values
            ctx.layers.append((inputs, weight))
            values = inputs @ weight.T + bias
        return from_numpy(values)

    @staticmethod
    @once_differentiable
    @ignore_float_warnings
    def backward(ctx: Any, grad_tensor: Tensor) -> tuple[Tensor, ...]:
        grad, grads = array(grad_tensor), list[np.ndarray]()
        for depth, (inputs, weight) in reversed(list(enumerate(ctx.layers))):
            grads[:0] = grad.T @ inputs, grad.sum(axis=0)
            grad = grad @ weight * (inputs > 0) if depth else grad @ weight
        return tuple(map(from_numpy, (grad, *grads)))


def dense_relus(x: Tensor, layers: Sequence[nn.Module]) -> Tensor:
    """`layers` are the `nn.Linear` of its textbook twin."""
    return _DenseRelus.apply(x, *(parameter for layer in layers for parameter in (layer.weight, layer.bias)))
