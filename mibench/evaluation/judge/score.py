"""Checks a score once its predictions are known."""

from collections.abc import Iterator

import numpy as np

from mibench.evaluation import metrics
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.result import Caveat, has_few_subjects

SCORE_CODES = BELOW_CHANCE, UNEVEN_SUBJECTS = "below_chance", "uneven_subjects"


def score_caveats(predictions: Predictions, chance: float) -> list[Caveat]:
    return [*_below_chance(predictions, chance), *_uneven_subjects(predictions)]


def _below_chance(predictions: Predictions, chance: float) -> Iterator[Caveat]:
    if (high := metrics.accuracy_interval(predictions)[1]) >= chance:
        return
    cause = "A guess that uses no signal does better than this model."
    if metrics.balanced_accuracy(predictions.y, predictions.probabilities) < 0.8 / len(predictions.classes):
        cause += " Check for swapped labels."
    if high < 1 / len(predictions.classes):
        cause = (
            "The model is wrong more often than a random guess, so do not take this as a weak effect or reverse its "
            "answers. Check for swapped labels, and for steps that were applied to each class apart. Within a subject, "
            "a balanced order of cues also lowers a score: what the test trials have more of, the training trials lack."
        )
    text = f"The whole 95% interval, up to {high:.3f}, lies below chance, which is {chance:.3f}. {cause}"
    yield Caveat(BELOW_CHANCE, "caution", text)


def _uneven_subjects(predictions: Predictions) -> Iterator[Caveat]:
    subjects, sizes = np.unique(predictions.columns["subject"], return_counts=True)
    if metrics.are_uneven(sizes):
        mean, low, high = metrics.subject_mean_interval(predictions)
        interval = "" if has_few_subjects(len(subjects)) else f" (95% interval {low:.3f}-{high:.3f})"
        text = (
            f"The subjects have unequal numbers of trials: subject {subjects[sizes.argmax()]} has "
            f"{sizes.max() / sizes.sum():.0%} of them. Accuracy counts each trial once, so it speaks mostly of those "
            f"with many, and its interval is wider. The mean over the {len(subjects)} subjects is {mean:.3f}"
            f"{interval}."
        )
        yield Caveat(UNEVEN_SUBJECTS, "caution", text)
