"""Products with the Jacobian J of a network of dense layers, computed without forming J.

For one row of the data, the derivative of output o with respect to weight (i, j) of a layer is slope[o, i] * input[j],
where slope[o, i] is the derivative of output o with respect to the layer's unit i. Every product with J is assembled
from those two small factors. Parameters are ordered by layer and then by unit, with each unit's bias last.
"""

from collections.abc import Iterator
from typing import NamedTuple

import torch
from torch import Tensor, nn

from mibench.core.errors import InputError


class Factors(NamedTuple):
    """The two factors of the columns of J that belong to one layer."""

    slopes: Tensor  # (outputs, units, rows)
    inputs: Tensor  # (inputs, rows), with a row of ones for the bias

    @property
    def size(self) -> int:
        return self.slopes.shape[1] * len(self.inputs)


@torch.enable_grad()
def linearise(network: nn.Module, layers: list[nn.Linear], x: Tensor) -> tuple[Tensor, list[Factors]]:
    """Return the network's outputs (rows, outputs), and the factors of J for each layer."""
    calls: list[tuple[nn.Module, Tensor, Tensor]] = []

    def record(layer: nn.Module, arguments: tuple[Tensor, ...], result: Tensor) -> Tensor:
        calls.append((layer, arguments[0].detach(), result))
        return result.clone()  # The copy keeps an in-place activation from overwriting what was recorded.

    hooks = [layer.register_forward_hook(record) for layer in layers]
    try:
        outputs = network(x)
    finally:
        for hook in hooks:
            hook.remove()
    seen = {layer: (given, result) for layer, given, result in calls if given.shape[:-1] == (len(x),)}
    if not len(calls) == len(seen) == len(layers):
        raise InputError(
            "optimizer=lm needs each nn.Linear layer to be applied once, to one vector per trial. "
            "Use a plain multilayer perceptron, or optimizer=adam."
        )
    results = [seen[layer][1] for layer in layers]
    per_output = [
        torch.autograd.grad(column.sum(), results, retain_graph=True, materialize_grads=True) for column in outputs.T
    ]
    factors = []
    for layer, slopes in zip(layers, zip(*per_output, strict=True), strict=True):
        inputs = nn.functional.pad(seen[layer][0], (0, int(layer.bias is not None)), value=1.0)
        factors.append(Factors(_flush_to_zero(torch.stack(slopes).mT), _flush_to_zero(inputs.T)))
    return outputs.detach(), factors


def _flush_to_zero(x: Tensor) -> Tensor:
    """Set the tiny values of saturated units to zero. A product of four would be denormal, and slow on many CPUs."""
    return x.masked_fill(x.abs() < torch.finfo(x.dtype).tiny ** 0.25, 0).contiguous()


def transpose_times(factors: list[Factors], vector: Tensor) -> Tensor:
    """Return Jᵀ times a vector that is given as (outputs, rows)."""
    return torch.cat([((slopes * vector[:, None]).sum(0) @ inputs.T).flatten() for slopes, inputs in factors])


def row_gram(factors: list[Factors]) -> Tensor:
    """Return JJᵀ, ordered by output and then by row."""
    outputs, _, rows = factors[0].slopes.shape
    gram = factors[0].slopes.new_zeros(outputs, rows, outputs, rows)
    for slopes, inputs in factors:
        input_gram, stacked = (inputs.T @ inputs)[:, None], slopes.transpose(0, 1).flatten(1)
        for block_row, slope in zip(gram, slopes, strict=True):
            block_row.addcmul_((slope.T @ stacked).view(rows, outputs, rows), input_gram)
    return gram.view(outputs * rows, -1)


def parameter_gram(factors: list[Factors], chunk: int) -> Tensor:
    """Return the blocks of JᵀJ on and below the diagonal, summed over `chunk` rows at a time.

    Entry ((i, j), (k, l)) is the sum over rows of (slope_i · slope_k) (input_j input_l). The outputs are thus summed
    before the large product, and within one layer only the pairs i >= k and j >= l are needed.
    """
    size = sum(layer.size for layer in factors)
    gram = factors[0].slopes.new_zeros(size, size)
    sizes = [layer.size for layer in factors]
    for row, (first, block_row) in enumerate(zip(factors, gram.split(sizes), strict=True)):
        for second, block in zip(factors[: row + 1], block_row.split(sizes, dim=1), strict=False):
            shape = first.slopes.shape[1], len(first.inputs), second.slopes.shape[1], len(second.inputs)
            block.view(shape).copy_(_block(first, second, chunk).view(*shape[::2], *shape[1::2]).transpose(1, 2))
    return gram


def _block(first: Factors, second: Factors, chunk: int) -> Tensor:
    """Return the block of JᵀJ for two layers, as (pairs of units, pairs of inputs)."""
    same_layer = first is second
    unit_pairs = _pair_products(first.slopes, second.slopes, chunk, same_layer)
    input_pairs = _pair_products(first.inputs[None], second.inputs[None], chunk, same_layer)
    total = next(unit_pairs) @ next(input_pairs).T
    for units, inputs in zip(unit_pairs, input_pairs, strict=True):
        total.addmm_(units, inputs.T)
    if not same_layer:
        return total
    return total[_pair_indices(first.slopes.shape[1], total.device)][:, _pair_indices(len(first.inputs), total.device)]


def _pair_products(a: Tensor, b: Tensor, chunk: int, same_layer: bool) -> Iterator[Tensor]:
    """Yield a[:, i] * b[:, k], summed over the first axis, for each chunk of rows.

    All pairs (i, k) are included, or only those with i >= k if `same_layer` is true.
    """
    i, k = torch.tril_indices(a.shape[1], a.shape[1], device=a.device)
    for a_part, b_part in zip(a.split(chunk, dim=2), b.split(chunk, dim=2), strict=True):
        products = a_part[0, :, None] * b_part[0]
        for left, right in zip(a_part[1:], b_part[1:], strict=True):
            products.addcmul_(left[:, None], right)
        products = products.flatten(0, 1)
        yield products.index_select(0, i * a.shape[1] + k) if same_layer else products


def _pair_indices(count: int, device: torch.device) -> Tensor:
    """Return, for every pair (i, k), the index of (i, k) or (k, i) among the pairs with i >= k."""
    index = torch.arange(count, device=device)
    high, low = torch.maximum(index[:, None], index), torch.minimum(index[:, None], index)
    return (high * (high + 1) // 2 + low).flatten()
