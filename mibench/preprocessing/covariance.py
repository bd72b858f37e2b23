"""Covariance matrices and the geometry of positive definite matrices. Stacks are (..., n, n)."""

import functools
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from mibench.data.trials import Trials
from mibench.preprocessing.filters import butterworth

_VALUES_IN_CACHE = 40_000
_FLOOR = 1e-10  # of the largest eigenvalue: flat channels and an average reference make matrices singular


def sample_covariance(signals: np.ndarray) -> np.ndarray:
    centred = signals - signals.mean(axis=-1, keepdims=True, dtype=np.float64)
    return centred @ centred.swapaxes(-1, -2) / signals.shape[-1]


def oas_covariance(signals: np.ndarray) -> np.ndarray:
    """Oracle approximating shrinkage (Chen et al. 2010), as scikit-learn's `oas`, but for a whole stack at once."""
    n_chans, n_times = signals.shape[-2:]
    covariance = sample_covariance(signals)
    level = np.maximum(np.trace(covariance, axis1=-2, axis2=-1)[..., None, None] / n_chans, 1e-20)
    energy = (covariance**2).mean(axis=(-2, -1), keepdims=True)
    excess = (n_times + 1) * (energy - level**2 / n_chans)
    shrinkage = np.minimum((energy + level**2) / np.maximum(excess, 1e-300), 1)
    return (1 - shrinkage) * covariance + shrinkage * level * np.eye(n_chans)


def _in_band(sfreq: float, band: list[float] | None) -> tuple[str, Callable[[np.ndarray], np.ndarray]]:
    low, high = band or (None, None)
    return f"oas {low} {high}", lambda x: oas_covariance(butterworth(x, sfreq, low, high))


def band_covariances(trials: Trials, band: list[float] | None = None) -> np.ndarray:
    """Each trial's OAS covariance, within `band` if given."""
    return trials.derive(*_in_band(trials.sfreq, band))


def matrices_in_parts(trials: Trials, name: str, function: Callable[[np.ndarray], np.ndarray]) -> Iterator[np.ndarray]:
    """`Trials.derive` of a matrix for each trial, in stacks that stay in the processor's cache."""
    return trials.derive_in_parts(name, function, max(1, _VALUES_IN_CACHE // trials.n_chans**2))


def covariances_in_parts(trials: Trials, band: list[float] | None = None) -> Iterator[np.ndarray]:
    return matrices_in_parts(trials, *_in_band(trials.sfreq, band))


def weighted_sums(weights: np.ndarray, parts: Iterable[np.ndarray]) -> np.ndarray:
    """`weights` is (..., matrices), over all the stacks of `parts` in turn."""
    total, done = np.zeros(()), 0
    for part in parts:
        total = total + np.tensordot(weights[..., done : done + len(part)], part, axes=1)
        done += len(part)
    return total


def _of_eigenvalues(matrices: np.ndarray, function: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    values, vectors = np.linalg.eigh(matrices)
    return (vectors * function(values)[..., None, :]) @ vectors.swapaxes(-1, -2)


def _floored(values: np.ndarray) -> np.ndarray:
    return np.maximum(values, np.maximum(_FLOOR * values[..., -1:], 1e-300))


def logm(matrices: np.ndarray) -> np.ndarray:
    return _of_eigenvalues(matrices, lambda values: np.log(_floored(values)))


def expm(matrices: np.ndarray) -> np.ndarray:
    return _of_eigenvalues(matrices, np.exp)


def power(matrices: np.ndarray, exponent: float) -> np.ndarray:
    return _of_eigenvalues(matrices, lambda values: _floored(values) ** exponent)


def riemann_mean(matrices: np.ndarray, *, tolerance: float = 1e-3, max_steps: int = 20) -> np.ndarray:
    """The affine-invariant (Karcher) mean, by gradient descent with a step that halves on overshoot."""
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
def _upper_places(size: int) -> tuple[np.ndarray, np.ndarray]:
    rows, columns = np.triu_indices(size)
    return rows * size + columns, np.where(rows == columns, 1, np.sqrt(2))


def upper_triangle(matrices: np.ndarray) -> np.ndarray:
    """Symmetric matrices as vectors of the same norm."""
    places, weights = _upper_places(matrices.shape[-1])
    return matrices.reshape(*matrices.shape[:-2], -1).take(places, axis=-1) * weights.astype(matrices.dtype)
