"""Solves (A + damping I) x = b for several dampings at the price of one Cholesky factorisation."""

import torch
from torch import Tensor

# Within this ratio of the factorised damping, conjugate gradients need a few dozen cheap steps at most.
_REACH = 100
_HEADROOM = 10
_MOST_STEPS = 100


class DampedSystem:
    """(A + damping I) x = b. A is positive semi-definite, given by its lower triangle; its diagonal is overwritten."""

    def __init__(self, lower: Tensor, right_side: Tensor) -> None:
        self._lower, self._diagonal, self._right_side = lower, lower.diagonal().clone(), right_side
        self._factor: Tensor | None = None
        self._factorised_at = 0.0

    def solve(self, damping: float) -> Tensor | None:
        """The solution, for dampings that rise from call to call. None if rounding leaves the matrix indefinite."""
        if self._factor is None or damping > _REACH * self._factorised_at:
            # The next dampings will be larger, and a larger one is also safer against rounding.
            self._factorised_at = _HEADROOM * damping
            self._lower.diagonal().copy_(self._diagonal + self._factorised_at)
            # Transposed, the matrix is already in LAPACK's column order.
            factor, failed = torch.linalg.cholesky_ex(self._lower.T, upper=True)
            self._factor = None if failed else factor
        return None if self._factor is None else _shifted(self._factor, damping - self._factorised_at, self._right_side)


def _shifted(factor: Tensor, shift: float, right_side: Tensor) -> Tensor:
    """With M = factorᵀ factor, solve (I + shift M⁻¹) x = M⁻¹ b, which is well conditioned, by conjugate gradients."""

    def inverse(vector: Tensor) -> Tensor:
        halfway = torch.linalg.solve_triangular(factor.T, vector[:, None], upper=False)
        return torch.linalg.solve_triangular(factor, halfway, upper=True)[:, 0]

    residual = direction = inverse(right_side)
    x, size = torch.zeros_like(residual), residual @ residual
    small_enough = size * torch.finfo(x.dtype).eps
    for _ in range(_MOST_STEPS):
        if not size > small_enough:
            break
        image = direction + shift * inverse(direction)
        length = size / (direction @ image)
        x, residual = x + length * direction, residual - length * image
        size, previous = residual @ residual, size
        direction = residual + size / previous * direction
    return x
