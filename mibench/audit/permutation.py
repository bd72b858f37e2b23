"""A cross-validated linear classifier with a permutation test.

Under cross-validation a score on noise is not binomial: folds share trials, and stratification biases it. So the
test refits the classifier for each permutation. That is cheap, since least squares is linear in the labels.
That is also why the classifier is written out; it is tested against scikit-learn's ridge with Ledoit-Wolf shrinkage.
"""

from collections.abc import Sequence

import numpy as np

from mibench.data.trials import Trials
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.protocols import Fold

_PERMUTATIONS = 999
_MOST_DEVIATIONS = 4  # a blink or a loose electrode would otherwise decide the fit
_SMALLEST_CELL = 3


def permuted_within(y: np.ndarray, groups: Sequence[np.ndarray], count: int, rng: np.random.Generator) -> np.ndarray:
    """(rows, count) labels, each column shuffled within every group of rows."""
    labels = np.repeat(y[:, None], count, axis=1)
    for rows in groups:
        labels[rows] = rng.permuted(labels[rows], axis=0)
    return labels


def _exchangeable(trials: Trials, folds: Sequence[Fold]) -> list[np.ndarray]:
    """Each subject's trials within one test fold, so that permuted labels are stratified as the true ones are."""
    fold_of = np.full(len(trials), -1)
    for number, fold in enumerate(folds):
        fold_of[fold.test] = number
    subjects = trials.groups("subject")
    cells = [rows[fold_of[rows] == number] for rows in subjects for number in np.unique(fold_of[rows])]
    return cells if np.median([len(rows) for rows in cells]) >= _SMALLEST_CELL else subjects


def _shrunk(train: np.ndarray, gram: np.ndarray) -> np.ndarray:
    """Ledoit and Wolf's shrinkage, which needs no labels.

    It keeps the matrix's scale. A plain ridge would also flatten the scores, until the commonest class always won.
    """
    count, width = train.shape
    level, energy = np.trace(gram) / width, (gram**2).sum()
    noise = ((train**2).sum(axis=1) ** 2).sum() - energy / count
    share = np.clip(noise / max(energy - width * level**2, 1e-12), 1e-3, 1)
    return (1 - share) * gram + share * max(level, 1e-6) * np.eye(len(gram))


def _scores(train: np.ndarray, targets: np.ndarray, test: np.ndarray) -> np.ndarray:
    """Shrunk least squares of `targets` on standardised features, evaluated at `test`."""
    centre, spread = train.mean(axis=0), np.maximum(train.std(axis=0), 1e-9)
    train, test = (((side - centre) / spread).clip(-_MOST_DEVIATIONS, _MOST_DEVIATIONS) for side in (train, test))
    train, test = train - train.mean(axis=0), test - train.mean(axis=0)
    is_wide = train.shape[1] > len(train)
    system = _shrunk(train, train @ train.T if is_wide else train.T @ train)
    factors = [np.linalg.solve(system, train @ test.T).T] if is_wide else [np.linalg.solve(system, test.T).T, train.T]
    return np.linalg.multi_dot([*(factor.astype(np.float32) for factor in factors), targets]) + targets.mean(axis=0)


def permutation_test(
    features: np.ndarray, trials: Trials, folds: Sequence[Fold], seed: int
) -> tuple[Predictions, float] | None:
    """Predictions from (trials, features), and the p of their accuracy. Rows of NaN take no part.

    None if no fold has trials on both sides.
    """
    is_known, n_classes = np.isfinite(features).all(axis=1), len(trials.classes)
    cells = [rows[is_known[rows]] for rows in _exchangeable(trials, folds)]
    shuffled = permuted_within(trials.y, cells, _PERMUTATIONS, np.random.default_rng([seed, 1]))
    labels = np.column_stack([trials.y, shuffled])
    targets = np.eye(n_classes, dtype=np.float32)[labels].reshape(len(trials), -1)
    hits, parts = np.zeros(labels.shape[1], dtype=int), []
    for number, fold in enumerate(folds, 1):
        train, test = (rows[is_known[rows]] for rows in (np.concatenate([fold.train, fold.valid]), fold.test))
        if len(train) > n_classes and len(test):
            scores = _scores(features[train].astype(float), targets[train], features[test].astype(float))
            scores = scores.reshape(len(test), -1, n_classes)
            hits += (scores.argmax(axis=2) == labels[test]).sum(axis=0)
            weights = scores[:, 0].astype(float).clip(0)
            parts.append(Predictions.of(trials.take(test), weights / weights.sum(axis=1, keepdims=True), number))
    return (Predictions.concatenate(parts), float((hits >= hits[0]).mean())) if parts else None
