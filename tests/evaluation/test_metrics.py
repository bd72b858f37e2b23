from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest, entropy
from sklearn import metrics as sk

from mibench.evaluation import metrics
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.protocols import KFold
from tests.support import noise_trials


def calibration_error(is_right, confidence):
    bins = [(low / 10 < confidence) & (confidence <= (low + 1) / 10) for low in range(10)]
    return sum(rows.mean() * abs(is_right[rows].mean() - confidence[rows].mean()) for rows in bins if rows.any())


def bits_of_a_symmetric_channel(accuracy, n_classes):
    outcomes = [accuracy, *[(1 - accuracy) / (n_classes - 1)] * (n_classes - 1)]
    return entropy(outcomes, [1 / n_classes] * n_classes, base=2) if accuracy > 1 / n_classes else 0


@given(st.integers(2, 4), st.integers(0, 1000))
def test_metrics_equal_scikit_learns(n_classes, seed):
    trials, rng = noise_trials(n_classes=n_classes, per_session=11), np.random.default_rng(seed)
    weights = rng.integers(1, 6, (len(trials), n_classes))  # The weights are coarse, so that scores tie.
    predictions = Predictions.of(trials, weights / weights.sum(axis=1, keepdims=True), 1)
    y, guess, truth = trials.y, predictions.predicted, np.eye(n_classes)[trials.y]
    labels = [0] if n_classes == 2 else range(n_classes)

    def mean(score, *, of_rest=False):
        return np.nanmean([score((y == k) ^ of_rest, (guess == k) ^ of_rest, zero_division=np.nan) for k in labels])

    assert metrics.score(predictions).by_name() == pytest.approx(
        {
            "accuracy": sk.accuracy_score(y, guess),
            "balanced_accuracy": sk.balanced_accuracy_score(y, guess),
            "kappa": sk.cohen_kappa_score(y, guess),
            "auc": sk.roc_auc_score(truth, predictions.probabilities),
            "precision": mean(sk.precision_score),
            "recall": mean(sk.recall_score),
            "specificity": mean(sk.recall_score, of_rest=True),
            "npv": mean(sk.precision_score, of_rest=True),
            "f1": mean(sk.f1_score),
            "mse": sk.mean_squared_error(truth, predictions.probabilities),
            "log_loss": sk.log_loss(y, weights / weights.sum(axis=1, keepdims=True)),
            "calibration_error": calibration_error(guess == y, predictions.probabilities.max(axis=1)),
            "itr": bits_of_a_symmetric_channel(np.mean(guess == y), n_classes),
        }
    )
    np.testing.assert_array_equal(metrics.confusion_matrix(predictions), sk.confusion_matrix(y, guess))


def predictions_for(trials, is_right):
    """Return predictions that are correct exactly where `is_right` is true."""
    return Predictions.of(trials, np.eye(2)[np.where(is_right, trials.y, 1 - trials.y)], 1)


def test_the_interval_widens_when_subjects_differ():
    trials = noise_trials(subjects=8, per_session=50)
    alike = metrics.accuracy_interval(predictions_for(trials, np.arange(800) % 4 > 0))
    assert alike == pytest.approx(binomtest(600, 800).proportion_ci(), abs=1e-6)
    low, high = metrics.accuracy_interval(predictions_for(trials, (np.arange(800) < 400) | (np.arange(800) % 2 > 0)))
    assert high - low > 5 * (alike[1] - alike[0])


def test_a_subject_with_one_class_has_no_auc():
    trials = noise_trials().with_labels(0)
    assert metrics.score(predictions_for(trials, True)).auc is None


def test_a_rate_with_a_zero_denominator_is_undefined_and_not_zero():
    trials = noise_trials()
    never_first = predictions_for(trials, trials.y == 1)
    scores, second = metrics.score(never_first), metrics.class_metrics(never_first)["b"]
    assert (scores.precision, scores.recall, scores.f1, second.npv) == (None, 0, 0, None)
    absent = metrics.score(predictions_for(trials.with_labels(1), True))
    assert (absent.accuracy, absent.precision, absent.recall, absent.f1, absent.specificity) == (1, None, None, None, 1)


def test_one_subjects_interval_allows_for_folds_and_for_blocks():
    trials = noise_trials(subjects=1, per_session=45)
    one_split = predictions_for(trials, np.arange(90) % 3 > 0)
    folded = replace(one_split, columns=one_split.columns | {"fold": np.arange(90) % 5})
    assert metrics.accuracy_interval(one_split) == pytest.approx(binomtest(60, 90).proportion_ci(), abs=0.005)
    assert metrics.accuracy_interval(folded) == pytest.approx(binomtest(40, 60).proportion_ci(), abs=0.005)
    trials.block = np.arange(90) // 23 + 1
    assert metrics.accuracy_interval(predictions_for(trials, True)) == pytest.approx(binomtest(4, 4).proportion_ci())


def test_one_subjects_interval_covers_under_real_cross_validation():
    """On noise the true accuracy is 0.5. An interval that takes the trials as independent covers it in about 90%."""
    trials, rng, covered = noise_trials(subjects=1, per_session=50), np.random.default_rng(0), []
    folds, y = KFold(folds=5).split(trials, 0), trials.y
    for features in rng.normal(size=(600, 100, 6)):
        parts = []
        for number, fold in enumerate(folds):
            train = np.concatenate([fold.train, fold.valid])
            guess = features[fold.test] @ np.linalg.lstsq(features[train], y[train] - 0.5)[0] > 0
            parts.append(Predictions.of(trials.take(fold.test), np.eye(2)[guess.astype(int)], number))
        low, high = metrics.accuracy_interval(Predictions.concatenate(parts))
        covered.append(low <= 0.5 <= high)
    assert 0.94 <= np.mean(covered) <= 0.99
