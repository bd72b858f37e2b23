"""A linear probe: least squares on a few features, which shows what the data holds whatever a model makes of it.

It is written out so that one fit serves a thousand permutations of the labels. It is tested against scikit-learn's
ridge with Ledoit-Wolf shrinkage.
"""

import numpy as np

_MOST_DEVIATIONS = 4  # a blink or a loose electrode would otherwise decide the fit


def _shrunk(train: np.ndarray, gram: np.ndarray) -> np.ndarray:
    """Ledoit and Wolf's shrinkage, which needs no labels.

    It keeps the matrix's scale. A plain ridge would also flatten the scores, until the commonest class always won.
    """
    count, width = train.shape
    level, energy = np.trace(gram) / width, (gram**2).sum()
    noise = ((train**2).sum(axis=1) ** 2).sum() - energy / count
    share = np.clip(noise / max(energy - width * level**2, 1e-12), 1e-3, 1)
    return (1 - share) * gram + share * max(level, 1e-6) * np.eye(len(gram))


def probe_scores(train: np.ndarray, targets: np.ndarray, test: np.ndarray) -> np.ndarray:
    """Shrunk least squares of `targets` on standardised features, evaluated at `test`."""
    centre, spread = train.mean(axis=0), np.maximum(train.std(axis=0), 1e-9)
    train, test = (((side - centre) / spread).clip(-_MOST_DEVIATIONS, _MOST_DEVIATIONS) for side in (train, test))
    train, test = train - train.mean(axis=0), test - train.mean(axis=0)
    is_wide = train.shape[1] > len(train)
    system = _shrunk(train, train @ train.T if is_wide else train.T @ train)
    factors = [np.linalg.solve(system, train @ test.T).T] if is_wide else [np.linalg.solve(system, test.T).T, train.T]
    return np.linalg.multi_dot([*(factor.astype(np.float32) for factor in factors), targets]) + targets.mean(axis=0)
