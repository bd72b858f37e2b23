"""Covariance matrices and the geometry of positive definite matrices. A stack of matrices is (..., n, n)."""

import functools
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from mibench.data.trials import Trials
from mibench.preprocessing.filters import butterworth

_VALUES_IN_CACHE = 40_000  # About this many matrix entries stay in the processor's cache.
# Eigenvalues are raised to this share of the largest, since a flat channel or an average reference makes one of them 0.
_EIGENVALUE_FLOOR = 1e-10


def sample_covariance(signals: np.ndarray) -> np.ndarray:
    centred = signals - signals.mean(axis=-1, keepdims=True, dtype=np.float64)
    return centred @ centred.swapaxes(-1, -2) / signals.shape[-1]


def oas_covariance(signals: np.ndarray) -> np.ndarray:
    """Return covariances with oracle approximating shrinkage (OAS, Chen et al. 2010).

    This equals scikit-learn's `oas`, but takes a whole stack of trials at once.
    """
    n_chans, n_times = signals.shape[-2:]
    covariance = sample_covariance(signals)
    mean_variance = np.maximum(np.trace(covariance, axis1=-2, axis2=-1)[..., None, None] / n_chans, 1e-20)
    mean_square = (covariance**2).mean(axis=(-2, -1), keepdims=True)
    excess = (n_times + 1) * (mean_square - mean_variance**2 / n_chans)
    shrinkage = np.minimum((mean_square + mean_variance**2) / np.maximum(excess, 1e-300), 1)
    return (1 - shrinkage) * covariance + shrinkage * mean_variance * np.eye(n_chans)


def _in_band(sfreq: float, band: list[float] | None) -> tuple[str, Callable[[np.ndarray], np.ndarray]]:
    """Return the name and the function that `Trials.derive` needs for the covariances within `band`."""
    low, high = band or (None, None)
    return f"oas {low} {high}", lambda x: oas_covariance(butterworth(x, sfreq, low, high))


def band_covariances(trials: Trials, band: list[float] | None = None) -> np.ndarray:
    """Return each trial's OAS covariance, after a band-pass filter if `band` is given."""
    return trials.derive(*_in_band(trials.sfreq, band))


def matrices_in_parts(trials: Trials, name: str, function: Callable[[np.ndarray], np.ndarray]) -> Iterator[np.ndarray]:
    """Yield the matrix that `function` gives for each trial, in stacks that fit the processor's cache."""
    return trials.derive_in_parts(name, function, max(1, _VALUES_IN_CACHE // trials.n_chans**2))


def covariances_in_parts(trials: Trials, band: list[float] | None = None) -> Iterator[np.ndarray]:
    """Yield what `band_covariances` returns, in stacks that fit the processor's cache."""
    return matrices_in_parts(trials, *_in_band(trials.sfreq, band))


def weighted_sums(weights: np.ndarray, parts: Iterable[np.ndarray]) -> np.ndarray:
    """Return weighted sums of the matrices in all stacks of `parts`. `weights` is (..., total number of matrices)."""
    total, done = np.zeros(()), 0
    for part in parts:
        total = total + np.tensordot(weights[..., done : done + len(part)], part, axes=1)
        done += len(part)
    return total


def _map_eigenvalues(matrices: np.ndarray, function: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """Return the symmetric matrices with `function` applied to their eigenvalues."""
    values, vectors = np.linalg.eigh(matrices)
    return (vectors * function(values)[..., None, :]) @ vectors.swapaxes(-1, -2)


def _floored(values: np.ndarray) -> np.ndarray:
    return np.maximum(values, np.maximum(_EIGENVALUE_FLOOR * values[..., -1:], 1e-300))


def logm(matrices: np.ndarray) -> np.ndarray:
    return _map_eigenvalues(matrices, lambda values: np.log(_floored(values)))


def expm(matrices: np.ndarray) -> np.ndarray:
    return _map_eigenvalues(matrices, np.exp)


def power(matrices: np.ndarray, exponent: float) -> np.ndarray:
    return _map_eigenvalues(matrices, lambda values: _floored(values) ** exponent)


def riemann_mean(matrices: np.ndarray, *, tolerance: float = 1e-3, max_steps: int = 20) -> np.ndarray:
    """Return the affine-invariant (Karcher) mean, by gradient descent. The step size is halved when it overshoots."""
    mean, step, last = matrices.mean(axis=0), 1.0, np.inf
    for _ in range(max_steps):
        root, whitener = power(mean, 0.5), power(mean, -0.5)
        gradient = logm(whitener @ matrices @ whitener).mean(axis=0)
        size = float(np.linalg.norm(gradient)) / np.sqrt(len(mean))
        step, last = step / 2 if size > 0.9 * last else step, size
        mean = root @ expm(step * gradient) @ root
        if size < tolerance:
            break
    return mean


@functools.cache
def _upper_indices(size: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the upper triangle's indices in a flattened matrix, and the weights that preserve the norm."""
    rows, columns = np.triu_indices(size)
    return rows * size + columns, np.where(rows == columns, 1, np.sqrt(2))


def upper_triangle(matrices: np.ndarray) -> np.ndarray:
    """Return the upper triangles of symmetric matrices as vectors, weighted to have the same norm as the matrices."""
    indices, weights = _upper_indices(matrices.shape[-1])
    return matrices.reshape(*matrices.shape[:-2], -1).take(indices, axis=-1) * weights.astype(matrices.dtype)
