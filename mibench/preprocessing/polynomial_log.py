"""The logarithm of positive definite matrices from matrix products. Its textbook twin is `covariance.logm`.

For an eigenvalue e^t, log = (e^t - e^-t) g(e^t + e^-t), where g(2 cosh t) = t / (2 sinh t). That g is so smooth that 36
terms reach single precision, and Paterson and Stockmeyer's scheme sums them in 10 products. A matrix comes as a square
root, whose singular values are close enough together for single precision to hold the smallest.
"""

import functools

import numpy as np
from numpy.polynomial import chebyshev

from mibench.preprocessing.covariance import logm

_LOWEST, _HIGHEST = 2, 100  # of e^t + e^-t; this covers ratios of eigenvalues up to several thousand
_MIDDLE, _RADIUS = (_HIGHEST + _LOWEST) / 2, (_HIGHEST - _LOWEST) / 2
_DEGREE = 6


@functools.cache
def _polynomials() -> np.ndarray:
    """Rows of coefficients in x: Chebyshev's T, and then the q of g = q0 + T (q1 + T (q2 + ...)), last first."""
    x, outer = chebyshev.chebpts1(_DEGREE**2), chebyshev.Chebyshev.basis(_DEGREE)
    t = np.arccosh((_MIDDLE + _RADIUS * x) / 2)
    terms = np.vander(outer(x), _DEGREE)[:, :, None] * np.vander(x, _DEGREE, increasing=True)[:, None]
    inner = np.linalg.solve(terms.reshape(len(x), -1), t / (2 * np.sinh(t))).reshape(_DEGREE, _DEGREE)
    return np.vstack([chebyshev.cheb2poly(outer.coef), np.pad(inner, ((0, 0), (0, 1)))], dtype=np.float32)


def _norms(matrices: np.ndarray) -> np.ndarray:
    """Frobenius's, which no eigenvalue exceeds."""
    flat = matrices.reshape(len(matrices), -1)
    return np.sqrt(np.vecdot(flat, flat))[:, None, None]


def square_roots(matrices: np.ndarray) -> np.ndarray:
    """(count, 2, n, n): an R with R Rᵀ equal to the matrix, and one for its inverse."""
    lower = np.linalg.cholesky(matrices)
    return np.stack([lower, np.linalg.inv(lower).mT], axis=1, dtype=np.float32)


@np.errstate(all="ignore")  # what overflows is beyond the range too
def polynomial_logm(roots: np.ndarray) -> np.ndarray:
    """Of the matrices with these `square_roots`. One whose eigenvalues are too far apart goes to `logm`."""
    matrices, inverses = (roots @ roots.mT).swapaxes(0, 1)
    scale, identity = np.sqrt(_norms(matrices) / _norms(inverses)), np.eye(roots.shape[-1], dtype=np.float32)
    rising, falling = matrices / scale, inverses * scale
    sums = rising + falling
    beyond = ~(_norms(sums).ravel() <= _HIGHEST)
    sums[beyond] = 0
    powers = np.empty((len(roots), _DEGREE + 1, *identity.shape), np.float32)
    powers[:, 0], powers[:, 1] = identity, (sums - _MIDDLE * identity) / _RADIUS
    for degree in range(2, _DEGREE + 1):
        np.matmul(powers[:, degree - 1], powers[:, 1], out=powers[:, degree])
    outer, g, *inner = (_polynomials() @ powers.reshape(*powers.shape[:2], -1)).reshape(powers.shape).swapaxes(0, 1)
    for term in inner:
        g = np.add(g @ outer, term, out=term)
    logs = (rising - falling) @ g + np.log(scale) * identity
    if beyond.any():
        exact = roots[beyond, 0].astype(float)
        logs[beyond] = logm(exact @ exact.mT)
    return logs
