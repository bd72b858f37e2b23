"""Matrix products of CPU tensors through numpy, for use inside a gradient that is written out.

numpy's BLAS has kernels for small matrices. On an AMD processor, torch's takes half as long again for them.
"""

import numpy as np
import torch
from torch import Tensor

# A loss that diverges is reported by the training loop, and torch does not warn of it either.
quietly = np.errstate(all="ignore")
_BLOCK = 160  # columns


def array(x: Tensor) -> np.ndarray:
    return x.numpy(force=True)


def prefetched(signal: np.ndarray) -> np.ndarray:
    """Read it once from end to end. A product reads across its rows, which a processor cannot fetch ahead."""
    if signal.flags.c_contiguous:
        np.vdot(signal, signal)
    return signal


@quietly
def product(left: Tensor, right: Tensor) -> Tensor:
    return torch.from_numpy(array(left) @ array(right))


@quietly
def wide_product(left: Tensor, right: Tensor, out: Tensor | None = None) -> Tensor:
    """A small matrix times a very wide one, in blocks of columns that are small enough for those kernels."""
    out = right.new_empty(len(left), right.shape[1]) if out is None else out
    matrix, source, target, edge = array(left), array(right), array(out), right.shape[1] // _BLOCK * _BLOCK

    def blocks(whole: np.ndarray) -> np.ndarray:
        return whole[:, :edge].reshape(len(whole), -1, _BLOCK).swapaxes(0, 1)

    np.matmul(matrix, blocks(source), out=blocks(target))
    np.matmul(matrix, source[:, edge:], out=target[:, edge:])
    return out


@quietly
def column_dots(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """`(left * right).sum(0)`, in one pass."""
    rows = len(left), -1
    return np.einsum("tr,tr->r", left.reshape(rows), right.reshape(rows)).reshape(left.shape[1:])
