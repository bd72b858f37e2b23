"""A solver of (A + damping I) x = b that reuses one Cholesky factorisation for several dampings."""

import torch
from torch import Tensor

# Within this ratio of the factorised damping, conjugate gradients need a few dozen cheap steps at most.
_MAX_DAMPING_RATIO = 100
_FACTORISED_DAMPING_RATIO = 10
_MAX_STEPS = 100


class DampedSystem:
    """The linear system (A + damping I) x = b, where A is positive semi-definite.

    Only the lower triangle of A is read, and its diagonal is overwritten.
    """

    def __init__(self, lower: Tensor, right_side: Tensor) -> None:
        self._lower, self._diagonal, self._right_side = lower, lower.diagonal().clone(), right_side
        self._factor: Tensor | None = None
        self._factorised_at = 0.0

    def solve(self, damping: float) -> Tensor | None:
        """Return x, or None if rounding makes the matrix indefinite. The damping must rise from call to call."""
        if self._factor is None or damping > _MAX_DAMPING_RATIO * self._factorised_at:
            # A larger damping is factorised, because the next ones will be larger, and it is safer against rounding.
            self._factorised_at = _FACTORISED_DAMPING_RATIO * damping
            self._lower.diagonal().copy_(self._diagonal + self._factorised_at)
            # Transposed, the matrix is already in LAPACK's column order.
            factor, failed = torch.linalg.cholesky_ex(self._lower.T, upper=True)
            self._factor = None if failed else factor
        return (
            None
            if self._factor is None
            else _solve_shifted(self._factor, damping - self._factorised_at, self._right_side)
        )


def _solve_shifted(factor: Tensor, shift: float, right_side: Tensor) -> Tensor:
    """Solve (M + shift I) x = b, where M = factorᵀ factor.

    Conjugate gradients are run on the equivalent system (I + shift M⁻¹) x = M⁻¹ b, which is well conditioned.
    """

    def inverse(vector: Tensor) -> Tensor:
        halfway = torch.linalg.solve_triangular(factor.T, vector[:, None], upper=False)
        return torch.linalg.solve_triangular(factor, halfway, upper=True)[:, 0]

    residual = direction = inverse(right_side)
    x, squared_norm = torch.zeros_like(residual), residual @ residual
    tolerance = squared_norm * torch.finfo(x.dtype).eps
    for _ in range(_MAX_STEPS):
        if not squared_norm > tolerance:
            break
        product = direction + shift * inverse(direction)
        step = squared_norm / (direction @ product)
        x, residual = x + step * direction, residual - step * product
        squared_norm, previous = residual @ residual, squared_norm
        direction = residual + squared_norm / previous * direction
    return x
