"""Cross-validates a linear probe, and tests its accuracy by permutation.

A cross-validated accuracy on noise is not binomial, because folds share training trials and stratification biases it.
So the probe is fitted again for each permutation. That is cheap, since a least-squares fit is linear in the labels.
"""

from collections.abc import Sequence

import numpy as np

from mibench.data.trials import Trials
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.probe import probe_scores
from mibench.evaluation.protocols import Fold
from mibench.evaluation.result import Caveat

_PERMUTATIONS = 999
_FEWEST_TO_PERMUTE = 3


def permuted_labels(trials: Trials, groups: Sequence[np.ndarray], count: int, rng: np.random.Generator) -> np.ndarray:
    """Return `count` columns of labels, each shuffled within the groups. All trials of a block get the same label."""
    labels, first = np.repeat(trials.y[:, None], count, axis=1), np.arange(len(trials))
    for rows in trials.independent_groups():
        first[rows] = rows[0]
    for rows in groups:
        first_rows = rows[first[rows] == rows]
        labels[first_rows] = rng.permuted(labels[first_rows], axis=0)
    return labels[first]


def exchangeable_groups(trials: Trials, caveats: Sequence[Caveat]) -> list[np.ndarray]:
    """Return the groups of rows within which labels may be permuted.

    These are the subjects. If the class depends on the session or the run, they are the runs, so that the permuted
    labels have the same dependence.
    """
    follows = any(caveat.code in ("class_follows_session", "class_follows_run") for caveat in caveats)
    return trials.groups("subject", "session", "run") if follows else trials.groups("subject")


def _within_folds(trials: Trials, groups: Sequence[np.ndarray], folds: Sequence[Fold]) -> Sequence[np.ndarray]:
    """Divide the groups by test fold, so that permuted labels are stratified as the true ones are.

    If that leaves too few trials per group to permute, the groups are returned undivided.
    """
    fold_of = np.full(len(trials), -1)
    for number, fold in enumerate(folds):
        fold_of[fold.test] = number
    cells = [rows[fold_of[rows] == number] for rows in groups for number in np.unique(fold_of[rows])]
    return (
        cells
        if np.median([len(trials.take(rows).independent_groups()) for rows in cells]) >= _FEWEST_TO_PERMUTE
        else groups
    )


def permutation_test(
    features: np.ndarray, trials: Trials, folds: Sequence[Fold], groups: Sequence[np.ndarray], seed: int
) -> tuple[Predictions, float] | None:
    """Return the probe's predictions from `features` (trials, features), and the p-value of their accuracy.

    Labels are permuted within `groups`. Rows with NaN are left out, and if no fold then has both training and test
    trials, the result is None.
    """
    is_known, n_classes = np.isfinite(features).all(axis=1), len(trials.classes)
    cells = [rows[is_known[rows]] for rows in _within_folds(trials, groups, folds)]
    shuffled = permuted_labels(trials, cells, _PERMUTATIONS, np.random.default_rng([seed, 1]))
    labels = np.column_stack([trials.y, shuffled])
    targets = np.eye(n_classes, dtype=np.float32)[labels].reshape(len(trials), -1)
    hits, parts = np.zeros(labels.shape[1], dtype=int), []
    for number, fold in enumerate(folds, 1):
        train, test = (rows[is_known[rows]] for rows in (fold.training_side, fold.test))
        if len(train) > n_classes and len(test):
            scores = probe_scores(features[train].astype(float), targets[train], features[test].astype(float))
            scores = scores.reshape(len(test), -1, n_classes)
            hits += (scores.argmax(axis=2) == labels[test]).sum(axis=0)
            weights = scores[:, 0].astype(float).clip(0)
            parts.append(Predictions.of(trials.take(test), weights / weights.sum(axis=1, keepdims=True), number))
    return (Predictions.concatenate(parts), float((hits >= hits[0]).mean())) if parts else None
