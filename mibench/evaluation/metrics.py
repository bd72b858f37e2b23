"""Classification metrics, as fractions, and the confidence interval of accuracy.

The metrics are implemented here and tested against scikit-learn's, because importing those would add a second to every
run.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from msgspec.structs import asdict

from mibench.evaluation.predictions import Predictions
from mibench.evaluation.result import ClassScores, Scores

# A probe or a control counts as above chance if its p is at most ALPHA and it beats chance by at least LEAST_EXCESS.
ALPHA, LEAST_EXCESS = 0.005, 0.03
# In cross-validation each fold trains on the test trials of the others, which can double the variance of a score.
FOLD_INFLATION = 2
# A 95% interval needs this factor on the variance to reach its coverage at chance level, where coverage is worst.
INTERVAL_INFLATION = 1.5


def confusion_matrix(predictions: Predictions) -> np.ndarray:
    """Return the counts, with the true classes as rows and the predicted classes as columns."""
    size = len(predictions.classes)
    return np.bincount(predictions.y * size + predictions.predicted, minlength=size**2).reshape(size, size)


def roc_curve(is_positive: np.ndarray, scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the false and true positive rates at each distinct threshold. Positives and negatives must both occur."""
    order = np.argsort(-scores, kind="stable")
    last_of_tie = np.append(np.diff(scores[order]) != 0, True)
    false_positives, true_positives = (
        np.append(0, np.cumsum(hits[order])[last_of_tie]) for hits in (~is_positive, is_positive)
    )
    return false_positives / false_positives[-1], true_positives / true_positives[-1]


def area_under_roc(is_positive: np.ndarray, scores: np.ndarray) -> float | None:
    """Return the area under the ROC curve, or None if there are no positives or no negatives."""
    if is_positive.all() or not is_positive.any():
        return None
    false_positive_rate, true_positive_rate = roc_curve(is_positive, scores)
    return float(np.trapezoid(true_positive_rate, false_positive_rate))


def one_hot(predictions: Predictions) -> np.ndarray:
    return np.eye(len(predictions.classes), dtype=bool)[predictions.y]


def _rate(count: int, total: int) -> float | None:
    return count / total if total else None


def class_metrics(predictions: Predictions) -> dict[str, ClassScores]:
    """Return the one-versus-rest scores of each class."""
    matrix, truth = confusion_matrix(predictions), one_hot(predictions)
    per_class: dict[str, ClassScores] = {}
    for index, name in enumerate(predictions.classes):
        true_positives, actual, predicted = (
            int(n) for n in (matrix[index, index], matrix[index].sum(), matrix[:, index].sum())
        )
        true_negatives = len(predictions) - actual - predicted + true_positives
        per_class[name] = ClassScores(
            auc=area_under_roc(truth[:, index], predictions.probabilities[:, index]),
            precision=_rate(true_positives, predicted),
            recall=_rate(true_positives, actual),
            specificity=_rate(true_negatives, len(predictions) - actual),
            npv=_rate(true_negatives, len(predictions) - predicted),
            f1=_rate(2 * true_positives, actual + predicted),
        )
    return per_class


def mean_of_defined(values: Iterable[float | None]) -> Any:
    """Return the mean of the values that are not None, or None if all are."""
    defined = [value for value in values if value is not None]
    return float(np.mean(defined)) if defined else None


def auc(predictions: Predictions) -> float | None:
    """Return the same AUC as `score`, without computing the other metrics."""
    truth, count = one_hot(predictions), 1 if len(predictions.classes) == 2 else len(predictions.classes)
    return mean_of_defined(
        area_under_roc(truth[:, index], predictions.probabilities[:, index]) for index in range(count)
    )


def score(predictions: Predictions) -> Scores:
    """Compute all the metrics of a table of predictions.

    With two classes, the first is the positive class, as in the papers that mibench reproduces. With more, the
    one-versus-rest scores are averaged over the classes that occur.
    """
    matrix, total = confusion_matrix(predictions), len(predictions)
    actual, accuracy = matrix.sum(axis=1), float(matrix.trace() / total)
    expected_agreement = float(actual @ matrix.sum(axis=0)) / total**2
    per_class = [asdict(scores) for scores in class_metrics(predictions).values()]
    averaged = per_class[:1] if len(per_class) == 2 else [m for m, n in zip(per_class, actual, strict=True) if n]
    return Scores(
        accuracy=accuracy,
        balanced_accuracy=float((matrix.diagonal()[actual > 0] / actual[actual > 0]).mean()),
        kappa=(accuracy - expected_agreement) / (1 - expected_agreement) if expected_agreement < 1 else None,
        **{name: mean_of_defined(one[name] for one in averaged) for name in averaged[0]},
        mse=float(((predictions.probabilities - one_hot(predictions)) ** 2).mean()),
    )


def majority_share(predictions: Predictions) -> float:
    """Return the accuracy of always predicting the most frequent class."""
    return float(np.bincount(predictions.y).max() / len(predictions))


def p_above_chance(predictions: Predictions, chance: float) -> float:
    """Return the p of a one-sided binomial test that the accuracy is above `chance`.

    A block counts as one trial, and the count is divided by `FOLD_INFLATION` because the folds are not independent.
    """
    from scipy.special import betainc

    n_effective = (predictions.independent_units().max() + 1) / FOLD_INFLATION
    n_correct = n_effective * predictions.accuracy
    return float(betainc(n_correct, n_effective - n_correct + 1, chance)) if n_correct else 1.0


def accuracy_interval(predictions: Predictions, level: float = 0.95, *, by_subject: bool = True) -> tuple[float, float]:
    """Return a confidence interval for accuracy that treats subjects, not trials, as the independent units.

    This is Korn and Graubard's interval: a Clopper-Pearson interval on an effective number of trials. That is the
    number of independent trials that would give the variance seen between subjects, reduced by Student's t if the
    subjects are few.

    With one subject, or with `by_subject=False`, the units are blocks or single trials, and the interval applies only
    to the subjects that were tested. The variance between such units misses the dependence between the folds' models,
    so under cross-validation it is multiplied by `INTERVAL_INFLATION`.
    """
    from scipy.special import betaincinv, ndtri, stdtrit

    blocks_or_trials = predictions.independent_units()
    units, inflation = np.unique(predictions.columns["subject"], return_inverse=True)[1], 1.0
    if units.max() == 0 or not by_subject:
        units, inflation = blocks_or_trials, INTERVAL_INFLATION if np.ptp(predictions.columns["fold"]) else 1
    sizes, hits = np.bincount(units), np.bincount(units, weights=predictions.correct)
    n_units, accuracy, tail = len(sizes), hits.sum() / sizes.sum(), (1 - level) / 2
    if n_units < 2:
        return 0.0, 1.0
    variance = n_units / (n_units - 1) * ((hits - accuracy * sizes) ** 2).sum() / sizes.sum() ** 2
    n_effective = accuracy * (1 - accuracy) / variance if variance > 1e-15 else np.inf
    n_effective = min(predictions.n_trials, n_effective * (ndtri(tail) / stdtrit(n_units - 1, tail)) ** 2) / inflation
    n_correct, n_wrong = n_effective * accuracy, n_effective * (1 - accuracy)
    low = betaincinv(n_correct, n_wrong + 1, tail) if n_correct > 0 else 0.0
    high = betaincinv(n_correct + 1, n_wrong, 1 - tail) if n_wrong > 0 else 1.0
    # A few blocks with similar scores would give too narrow an interval. With n blocks, the lower limit is therefore at
    # most that of n correct trials out of n, and the upper limit at least that of 0 out of n.
    highest_lower_limit = tail ** (1 / (blocks_or_trials.max() + 1))
    return float(min(low, highest_lower_limit)), float(max(high, 1 - highest_lower_limit))
