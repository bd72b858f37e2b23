"""Metrics of predictions, as fractions.

They are written out, and tested against scikit-learn's, because importing those would add a second to every run.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from msgspec.structs import asdict

from mibench.evaluation.predictions import Predictions
from mibench.evaluation.result import ClassScores, Scores

ALPHA, LEAST_EXCESS = 0.005, 0.03  # what it takes for a probe or a control to count as above chance
# Each pair of folds trains on the other's test trials, which can double the variance of a score.
FOLD_INFLATION = 2
INTERVAL_INFLATION = 1.5  # what it takes for a 95% interval to cover at chance, where that is worst


def confusion_matrix(predictions: Predictions) -> np.ndarray:
    """Counts, with true classes as rows."""
    size = len(predictions.classes)
    return np.bincount(predictions.y * size + predictions.predicted, minlength=size**2).reshape(size, size)


def roc_curve(is_positive: np.ndarray, scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """False and true positive rates at each distinct threshold. Both outcomes must occur."""
    order = np.argsort(-scores, kind="stable")
    last_of_tie = np.append(np.diff(scores[order]) != 0, True)
    false, true = (np.append(0, np.cumsum(hits[order])[last_of_tie]) for hits in (~is_positive, is_positive))
    return false / false[-1], true / true[-1]


def area_under_roc(is_positive: np.ndarray, scores: np.ndarray) -> float | None:
    if is_positive.all() or not is_positive.any():
        return None
    false, true = roc_curve(is_positive, scores)
    return float(np.trapezoid(true, false))


def one_hot(predictions: Predictions) -> np.ndarray:
    return np.eye(len(predictions.classes), dtype=bool)[predictions.y]


def _rate(count: int, total: int) -> float | None:
    return count / total if total else None


def class_metrics(predictions: Predictions) -> dict[str, ClassScores]:
    """Each class against the rest."""
    matrix, truth = confusion_matrix(predictions), one_hot(predictions)
    per_class: dict[str, ClassScores] = {}
    for index, name in enumerate(predictions.classes):
        hits, actual, claimed = (int(n) for n in (matrix[index, index], matrix[index].sum(), matrix[:, index].sum()))
        rejections = len(predictions) - actual - claimed + hits
        per_class[name] = ClassScores(
            auc=area_under_roc(truth[:, index], predictions.probabilities[:, index]),
            precision=_rate(hits, claimed),
            recall=_rate(hits, actual),
            specificity=_rate(rejections, len(predictions) - actual),
            npv=_rate(rejections, len(predictions) - claimed),
            f1=_rate(2 * hits, actual + claimed),
        )
    return per_class


def mean_of_defined(values: Iterable[float | None]) -> Any:
    """The mean of the values that are not None, or None if there is none."""
    defined = [value for value in values if value is not None]
    return float(np.mean(defined)) if defined else None


def auc(predictions: Predictions) -> float | None:
    """The `auc` of `score`, without its other metrics."""
    truth, count = one_hot(predictions), 1 if len(predictions.classes) == 2 else len(predictions.classes)
    return mean_of_defined(
        area_under_roc(truth[:, index], predictions.probabilities[:, index]) for index in range(count)
    )


def score(predictions: Predictions) -> Scores:
    """Score a table. Of two classes the first is the positive one, as in the papers; more are averaged."""
    matrix, total = confusion_matrix(predictions), len(predictions)
    actual, accuracy = matrix.sum(axis=1), float(matrix.trace() / total)
    by_luck = float(actual @ matrix.sum(axis=0)) / total**2
    per_class = [asdict(scores) for scores in class_metrics(predictions).values()]
    averaged = per_class[:1] if len(per_class) == 2 else [m for m, n in zip(per_class, actual, strict=True) if n]
    return Scores(
        accuracy=accuracy,
        balanced_accuracy=float((matrix.diagonal()[actual > 0] / actual[actual > 0]).mean()),
        kappa=(accuracy - by_luck) / (1 - by_luck) if by_luck < 1 else None,
        **{name: mean_of_defined(one[name] for one in averaged) for name in averaged[0]},
        mse=float(((predictions.probabilities - one_hot(predictions)) ** 2).mean()),
    )


def majority_share(predictions: Predictions) -> float:
    """The accuracy of always naming the commonest class."""
    return float(np.bincount(predictions.y).max() / len(predictions))


def p_above_chance(predictions: Predictions, chance: float) -> float:
    """A one-sided binomial test that allows for blocks, and for the dependence between folds."""
    from scipy.special import betainc

    count = (predictions.independent_units().max() + 1) / FOLD_INFLATION
    right = count * predictions.accuracy
    return float(betainc(right, count - right + 1, chance)) if right else 1.0


def accuracy_interval(predictions: Predictions, level: float = 0.95, *, by_subject: bool = True) -> tuple[float, float]:
    """An interval for accuracy that treats subjects, not trials, as the independent units.

    It is Korn and Graubard's: a Clopper-Pearson interval on the number of independent trials that would
    give the variance seen between subjects, with Student's t for how few they are. With one subject the
    units are blocks or trials, and the interval speaks of that subject alone. They cannot show how
    much the folds' models have in common, so under cross-validation their variance is inflated.
    """
    from scipy.special import betaincinv, ndtri, stdtrit

    units, smallest = np.unique(predictions.columns["subject"], return_inverse=True)[1], predictions.independent_units()
    inflation = 1.0
    if units.max() == 0 or not by_subject:
        units, inflation = smallest, INTERVAL_INFLATION if np.ptp(predictions.columns["fold"]) else 1
    sizes, hits = np.bincount(units), np.bincount(units, weights=predictions.correct)
    count, accuracy, tail = len(sizes), hits.sum() / sizes.sum(), (1 - level) / 2
    if count < 2:
        return 0.0, 1.0
    variance = count / (count - 1) * ((hits - accuracy * sizes) ** 2).sum() / sizes.sum() ** 2
    effective = accuracy * (1 - accuracy) / variance if variance > 1e-15 else np.inf
    effective = min(predictions.n_trials, effective * (ndtri(tail) / stdtrit(count - 1, tail)) ** 2) / inflation
    right, wrong = effective * accuracy, effective * (1 - accuracy)
    low = betaincinv(right, wrong + 1, tail) if right > 0 else 0.0
    high = betaincinv(right + 1, wrong, 1 - tail) if wrong > 0 else 1.0
    # However alike a few blocks score, they cannot show more than as many trials that were all right.
    most = tail ** (1 / (smallest.max() + 1))
    return float(min(low, most)), float(max(high, 1 - most))
