"""Matrix products of CPU tensors through numpy. They replace `torch.matmul`, and give the same result.

They record no gradient, so they are for use inside a `torch.autograd.Function`. numpy's BLAS has special kernels for
small matrices, for which torch's takes 1.5 times as long on an AMD processor.
"""

import numpy as np
import torch
from torch import Tensor

# This decorator silences numpy's floating-point warnings. torch gives none either, and the training loop reports a loss
# that diverges.
ignore_float_warnings = np.errstate(all="ignore")
_BLOCK_COLUMNS = 160


def as_numpy(x: Tensor) -> np.ndarray:
    """Return a numpy view of a CPU tensor, detached from the gradient."""
    return x.numpy(force=True)


def prefetched(signal: np.ndarray) -> np.ndarray:
    """Return the signal after reading it once in order, which loads it into the processor's cache.

    A matrix product reads across the rows, and the processor cannot prefetch that pattern.
    """
    if signal.flags.c_contiguous:
        np.vdot(signal, signal)
    return signal


@ignore_float_warnings
def product(left: Tensor, right: Tensor) -> Tensor:
    return torch.from_numpy(as_numpy(left) @ as_numpy(right))


@ignore_float_warnings
def wide_product(left: Tensor, right: Tensor, out: Tensor | None = None) -> Tensor:
    """Multiply a small matrix by a very wide one, in blocks of columns that suit the small-matrix kernels."""
    out = right.new_empty(len(left), right.shape[1]) if out is None else out
    matrix, source, target = as_numpy(left), as_numpy(right), as_numpy(out)
    edge = right.shape[1] // _BLOCK_COLUMNS * _BLOCK_COLUMNS

    def blocks(whole: np.ndarray) -> np.ndarray:
        return whole[:, :edge].reshape(len(whole), -1, _BLOCK_COLUMNS).swapaxes(0, 1)

    np.matmul(matrix, blocks(source), out=blocks(target))
    np.matmul(matrix, source[:, edge:], out=target[:, edge:])
    return out


@ignore_float_warnings
def column_dots(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Return `(left * right).sum(0)`, computed in one pass."""
    rows = len(left), -1
    return np.einsum("tr,tr->r", left.reshape(rows), right.reshape(rows)).reshape(left.shape[1:])
