"""A fast logarithm of positive definite matrices, from matrix products. `covariance.logm` is the textbook version.

For an eigenvalue e^t, the logarithm is t = (e^t - e^-t) g(e^t + e^-t), where g(2 cosh t) = t / (2 sinh t). The function
g is so smooth that a polynomial of 36 terms reaches single precision, and the Paterson-Stockmeyer scheme evaluates that
in 10 matrix products. Each matrix is passed as its square root, whose singular values are close enough together for
single precision to represent the smallest.
"""

import functools

import numpy as np
from numpy.polynomial import chebyshev

from mibench.preprocessing.covariance import logm

# The polynomial is fitted over this range of e^t + e^-t, which covers ratios of eigenvalues up to several thousand.
_LOWEST, _HIGHEST = 2, 100
_MIDDLE, _RADIUS = (_HIGHEST + _LOWEST) / 2, (_HIGHEST - _LOWEST) / 2
_DEGREE = 6


@functools.cache
def _polynomials() -> np.ndarray:
    """Return the polynomials of g = q0 + T (q1 + T (q2 + ...)), each as a row of coefficients in ascending powers.

    The first row is the Chebyshev polynomial T. The rows of the q follow, from the last one down to q0.
    """
    x, outer = chebyshev.chebpts1(_DEGREE**2), chebyshev.Chebyshev.basis(_DEGREE)
    t = np.arccosh((_MIDDLE + _RADIUS * x) / 2)
    terms = np.vander(outer(x), _DEGREE)[:, :, None] * np.vander(x, _DEGREE, increasing=True)[:, None]
    inner = np.linalg.solve(terms.reshape(len(x), -1), t / (2 * np.sinh(t))).reshape(_DEGREE, _DEGREE)
    return np.vstack([chebyshev.cheb2poly(outer.coef), np.pad(inner, ((0, 0), (0, 1)))], dtype=np.float32)


def _norms(matrices: np.ndarray) -> np.ndarray:
    """Return each matrix's Frobenius norm, which is an upper bound on its eigenvalues."""
    flat = matrices.reshape(len(matrices), -1)
    return np.sqrt(np.vecdot(flat, flat))[:, None, None]


def square_roots(matrices: np.ndarray) -> np.ndarray:
    """Return for each matrix an R with R Rᵀ equal to it, and another for its inverse, as (matrices, 2, n, n)."""
    lower = np.linalg.cholesky(matrices)
    return np.stack([lower, np.linalg.inv(lower).mT], axis=1, dtype=np.float32)


@np.errstate(all="ignore")  # A matrix that overflows is outside the polynomial's range, and goes to `logm`.
def polynomial_logm(roots: np.ndarray) -> np.ndarray:
    """Return the logarithms of the matrices with these `square_roots`.

    `logm` is used for any matrix whose eigenvalues are too far apart for the polynomial.
    """
    matrices, inverses = (roots @ roots.mT).swapaxes(0, 1)
    scale, identity = np.sqrt(_norms(matrices) / _norms(inverses)), np.eye(roots.shape[-1], dtype=np.float32)
    scaled, scaled_inverses = matrices / scale, inverses * scale
    sums = scaled + scaled_inverses
    out_of_range = ~(_norms(sums).ravel() <= _HIGHEST)
    sums[out_of_range] = 0
    powers = np.empty((len(roots), _DEGREE + 1, *identity.shape), np.float32)
    powers[:, 0], powers[:, 1] = identity, (sums - _MIDDLE * identity) / _RADIUS
    for degree in range(2, _DEGREE + 1):
        np.matmul(powers[:, degree - 1], powers[:, 1], out=powers[:, degree])
    outer, g, *inner = (_polynomials() @ powers.reshape(*powers.shape[:2], -1)).reshape(powers.shape).swapaxes(0, 1)
    for term in inner:
        g = np.add(g @ outer, term, out=term)
    logs = (scaled - scaled_inverses) @ g + np.log(scale) * identity
    if out_of_range.any():
        exact = roots[out_of_range, 0].astype(float)
        logs[out_of_range] = logm(exact @ exact.mT)
    return logs
