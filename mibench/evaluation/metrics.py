"""The built-in metrics, and the confidence interval of accuracy.

The metrics are implemented here and tested against scikit-learn's, because importing those would add a second to every
run.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from types import MappingProxyType
from typing import Any

import numpy as np

from mibench.evaluation.predictions import DECIMALS, Predictions
from mibench.evaluation.result import ClassScores, Scores

# A function of the labels, which count from 0, and the probabilities (trials, classes). None means undefined.
Metric = Callable[[np.ndarray, np.ndarray], float | None]
NO_METRICS: Mapping[str, Metric] = MappingProxyType({})
_CALIBRATION_BINS = 10
# A probe or a control counts as above chance if its p is at most ALPHA and it beats chance by at least LEAST_EXCESS.
ALPHA, LEAST_EXCESS = 0.005, 0.03
# In cross-validation each fold trains on the test trials of the others, which can double the variance of a score.
FOLD_INFLATION = 2
# A 95% interval needs this factor on the variance to reach its coverage at chance level, where coverage is worst.
INTERVAL_INFLATION = 1.5
_UNEVEN = 0.75  # Subjects are uneven if they are worth less than this share of as many equal ones.


def _counts(labels: np.ndarray, probabilities: np.ndarray) -> np.ndarray:
    size = probabilities.shape[1]
    return np.bincount(labels * size + probabilities.argmax(axis=1), minlength=size**2).reshape(size, size)


def confusion_matrix(predictions: Predictions) -> np.ndarray:
    """Return the counts, with the true classes as rows and the predicted classes as columns."""
    return _counts(predictions.y, predictions.probabilities)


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


def mean_of_defined(values: Iterable[float | None]) -> Any:
    """Return the mean of the values that are not None, or None if all are."""
    defined = [value for value in values if value is not None]
    return float(np.mean(defined)) if defined else None


def _of_class(name: str, labels: np.ndarray, probabilities: np.ndarray, index: int) -> float | None:
    """Return the field `name` of one class's `ClassScores`."""
    is_actual = labels == index
    if name == "auc":
        return area_under_roc(is_actual, probabilities[:, index])
    is_predicted = probabilities.argmax(axis=1) == index
    actual, predicted, hits = (
        int(np.count_nonzero(rows)) for rows in (is_actual, is_predicted, is_actual & is_predicted)
    )
    true_negatives = len(labels) - actual - predicted + hits
    count, total = {
        "precision": (hits, predicted),
        "recall": (hits, actual),
        "specificity": (true_negatives, len(labels) - actual),
        "npv": (true_negatives, len(labels) - predicted),
        "f1": (2 * hits, actual + predicted),
    }[name]
    return count / total if total else None


def class_metrics(predictions: Predictions) -> dict[str, ClassScores]:
    """Return the one-versus-rest scores of each class."""
    fields, y, probabilities = ClassScores.__struct_fields__, predictions.y, predictions.probabilities
    return {
        name: ClassScores(**{field: _of_class(field, y, probabilities, index) for field in fields})
        for index, name in enumerate(predictions.classes)
    }


def _one_versus_rest(name: str, labels: np.ndarray, probabilities: np.ndarray) -> float | None:
    """With two classes the first is the positive one, as in the papers. With more, those that occur are averaged."""
    classes = [0] if probabilities.shape[1] == 2 else np.unique(labels).tolist()
    return mean_of_defined(_of_class(name, labels, probabilities, index) for index in classes)


def accuracy(labels: np.ndarray, probabilities: np.ndarray) -> float:
    return float(np.mean(probabilities.argmax(axis=1) == labels))


def balanced_accuracy(labels: np.ndarray, probabilities: np.ndarray) -> float:
    counts = _counts(labels, probabilities)
    actual = counts.sum(axis=1)
    return float((counts.diagonal()[actual > 0] / actual[actual > 0]).mean())


def kappa(labels: np.ndarray, probabilities: np.ndarray) -> float | None:
    counts = _counts(labels, probabilities)
    by_chance = float(counts.sum(axis=1) @ counts.sum(axis=0)) / len(labels) ** 2
    return (float(counts.trace() / len(labels)) - by_chance) / (1 - by_chance) if by_chance < 1 else None


def mse(labels: np.ndarray, probabilities: np.ndarray) -> float:
    return float(((probabilities - np.eye(probabilities.shape[1])[labels]) ** 2).mean())


def log_loss(labels: np.ndarray, probabilities: np.ndarray) -> float:
    """Return the mean cross-entropy in nats. A probability of 0 counts as the smallest one that a table can hold."""
    return float(-np.log(np.maximum(probabilities[np.arange(len(labels)), labels], 10.0**-DECIMALS)).mean())


def confidence_bins(confidence: np.ndarray) -> np.ndarray:
    """Return the number of each probability's bin. The bins are equally wide, and each includes its upper edge."""
    return np.digitize(confidence, np.arange(1, _CALIBRATION_BINS) / _CALIBRATION_BINS, right=True)


def calibration_error(labels: np.ndarray, probabilities: np.ndarray) -> float:
    """Return the mean gap between the predicted class's probability and the accuracy, in equally wide bins."""
    confidence = probabilities.max(axis=1)
    gaps = np.bincount(confidence_bins(confidence), (probabilities.argmax(axis=1) == labels) - confidence)
    return float(np.abs(gaps).sum() / len(labels))


def itr(labels: np.ndarray, probabilities: np.ndarray) -> float:
    """Return Wolpaw's information transfer rate in bits per trial. It is 0 at or below chance."""
    n_classes, correct = probabilities.shape[1], accuracy(labels, probabilities)
    if correct <= 1 / n_classes:
        return 0.0
    of_errors = (1 - correct) * np.log2((1 - correct) / (n_classes - 1)) if correct < 1 else 0.0
    return float(np.log2(n_classes) + correct * np.log2(correct) + of_errors)


# Every result has these metrics. A new one needs only its line here.
METRICS: dict[str, Metric] = {
    "accuracy": accuracy,
    "balanced_accuracy": balanced_accuracy,
    "kappa": kappa,
    **{name: partial(_one_versus_rest, name) for name in ClassScores.__struct_fields__},
    "mse": mse,
    "log_loss": log_loss,
    "calibration_error": calibration_error,
    "itr": itr,
}


def auc(predictions: Predictions) -> float | None:
    return METRICS["auc"](predictions.y, predictions.probabilities)


def score(predictions: Predictions, own: Mapping[str, Metric] = NO_METRICS) -> Scores:
    """Compute the built-in metrics of a table of predictions, and the user's `own`."""
    values: dict[str, Any] = {
        name: metric(predictions.y, predictions.probabilities) for name, metric in {**METRICS, **own}.items()
    }
    fields = {name: values.pop(name) for name in Scores.__struct_fields__ if name in METRICS}
    return Scores(**fields, others=values)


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


def _effective_count(sizes: np.ndarray) -> float:
    """Return Kish's effective number of groups of these sizes. For equal sizes it is their number."""
    return float(1 / ((sizes / sizes.sum()) ** 2).sum())


def are_uneven(sizes: np.ndarray) -> bool:
    """Return whether subjects with these numbers of trials are so unequal that a few of them decide the accuracy."""
    return _effective_count(sizes) < _UNEVEN * len(sizes)


def accuracy_interval(predictions: Predictions, level: float = 0.95, *, by_subject: bool = True) -> tuple[float, float]:
    """Return a confidence interval for accuracy that treats subjects, not trials, as the independent units.

    This is Korn and Graubard's interval: a Clopper-Pearson interval on an effective number of trials. That is the
    number of independent trials that would give the variance seen between subjects, reduced by Student's t if the
    subjects are few. A subject with many trials pulls the accuracy towards its own, which hides how far it lies from
    the others. So for uneven subjects the variance is at least what the spread of their accuracies implies.

    With one subject, or with `by_subject=False`, the units are blocks or single trials, and the interval applies only
    to the subjects that were tested. The variance between such units misses the dependence between the folds' models,
    so under cross-validation it is multiplied by `INTERVAL_INFLATION`.
    """
    blocks_or_trials = predictions.independent_units()
    units, inflation = np.unique(predictions.columns["subject"], return_inverse=True)[1], 1.0
    if not (by_subject := by_subject and units.max() > 0):
        units, inflation = blocks_or_trials, INTERVAL_INFLATION if np.ptp(predictions.columns["fold"]) else 1
    sizes, hits = np.bincount(units), np.bincount(units, weights=predictions.correct)
    n_units, accuracy, tail = len(sizes), hits.sum() / sizes.sum(), (1 - level) / 2
    if n_units < 2:
        return 0.0, 1.0
    variance = n_units / (n_units - 1) * ((hits - accuracy * sizes) ** 2).sum() / sizes.sum() ** 2
    if by_subject and are_uneven(sizes):
        variance = max(variance, (hits / sizes).var(ddof=1) / _effective_count(sizes))
    low, high = _korn_graubard(accuracy, variance, n_units, predictions.n_trials, tail, inflation)
    # A few blocks with similar scores would give too narrow an interval. With n blocks, the lower limit is therefore at
    # most that of n correct trials out of n, and the upper limit at least that of 0 out of n.
    highest_lower_limit = tail ** (1 / (blocks_or_trials.max() + 1))
    return float(min(low, highest_lower_limit)), float(max(high, 1 - highest_lower_limit))


def subject_mean_interval(predictions: Predictions) -> tuple[float, float, float]:
    """Return the mean of the subjects' accuracies, and its 95% interval. There must be at least two subjects."""
    subjects = np.unique(predictions.columns["subject"], return_inverse=True)[1]
    sizes = np.bincount(subjects)
    accuracies, count = np.bincount(subjects, weights=predictions.correct) / sizes, len(sizes)
    mean, n_trials = float(accuracies.mean()), count**2 / (1 / sizes).sum()
    return mean, *_korn_graubard(mean, accuracies.var(ddof=1) / count, count, n_trials, 0.025)


def _korn_graubard(
    accuracy: float, variance: float, n_units: int, most_trials: float, tail: float, inflation: float = 1.0
) -> tuple[float, float]:
    from scipy.special import betaincinv, ndtri, stdtrit

    n_effective = accuracy * (1 - accuracy) / variance if variance > 1e-15 else np.inf
    n_effective = min(most_trials, n_effective * (ndtri(tail) / stdtrit(n_units - 1, tail)) ** 2) / inflation
    n_correct, n_wrong = n_effective * accuracy, n_effective * (1 - accuracy)
    low = betaincinv(n_correct, n_wrong + 1, tail) if n_correct > 0 else 0.0
    high = betaincinv(n_correct + 1, n_wrong, 1 - tail) if n_wrong > 0 else 1.0
    return float(low), float(high)
