"""A linear probe: a least-squares classifier that shows what a few features predict, independently of the model.

It is implemented here so that one fit serves a thousand permutations of the labels. It is tested against scikit-learn's
ridge regression with Ledoit-Wolf shrinkage.
"""

import numpy as np

# Features are clipped at this many standard deviations, so that a blink or a loose electrode cannot dominate the fit.
_CLIP_AT_SD = 4


def _ledoit_wolf(train: np.ndarray, gram: np.ndarray) -> np.ndarray:
    """Return the Gram matrix with Ledoit-Wolf shrinkage, which needs no labels.

    The shrinkage keeps the scale of the matrix. A plain ridge penalty would also shrink the scores, until the most
    frequent class was always predicted.
    """
    n_trials, n_features = train.shape
    mean_eigenvalue, squared_norm = np.trace(gram) / n_features, (gram**2).sum()
    noise = ((train**2).sum(axis=1) ** 2).sum() - squared_norm / n_trials
    shrinkage = np.clip(noise / max(squared_norm - n_features * mean_eigenvalue**2, 1e-12), 1e-3, 1)
    return (1 - shrinkage) * gram + shrinkage * max(mean_eigenvalue, 1e-6) * np.eye(len(gram))


def probe_scores(train: np.ndarray, targets: np.ndarray, test: np.ndarray) -> np.ndarray:
    """Regress `targets` on the standardised features `train` with shrinkage, and return the predictions for `test`."""
    mean, sd = train.mean(axis=0), np.maximum(train.std(axis=0), 1e-9)
    train, test = (((side - mean) / sd).clip(-_CLIP_AT_SD, _CLIP_AT_SD) for side in (train, test))
    train, test = train - train.mean(axis=0), test - train.mean(axis=0)
    is_wide = train.shape[1] > len(train)
    system = _ledoit_wolf(train, train @ train.T if is_wide else train.T @ train)
    factors = [np.linalg.solve(system, train @ test.T).T] if is_wide else [np.linalg.solve(system, test.T).T, train.T]
    return np.linalg.multi_dot([*(factor.astype(np.float32) for factor in factors), targets]) + targets.mean(axis=0)
