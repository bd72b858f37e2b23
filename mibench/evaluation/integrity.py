"""Checks that a run's folder still holds what its run wrote."""

from __future__ import annotations

from collections import Counter

from mibench.core.errors import InputError, listing
from mibench.evaluation import metrics
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.record import RESULT, Run, read_table

_NEEDED = (
    *("name", "id", "command", "time", "swept", "leaky", "uses_unlabelled_test_signal", "warnings", "notes"),
    *("dropped", "data", "versions", "seconds", "n_parameters", "n_trials", "n_subjects", "classes", "chance"),
    *("metrics", "confusion_matrix", "class_metrics", "validation", "subjects", "folds"),
)


def _difference(predictions: Predictions, run: Run) -> str | None:
    result, trials = run.result, set(predictions.trial_ids())
    if list(predictions.classes) != result["classes"]:
        return f"its classes are {listing(predictions.classes)}, not {listing(result['classes'])}"
    if len(trials) != result["n_trials"]:
        return f"it has {len(trials)} trials, not {result['n_trials']}"
    counts = Counter(subject for subject, *_ in trials)
    if changed := [name for name, scores in result["subjects"].items() if counts[name] != scores["n_trials"]]:
        return f"the rows of subject {listing(changed)} were renamed or moved"
    if {str(fold) for fold in predictions.columns["fold"].tolist()} != set(result["folds"]):
        return "its folds differ"
    if metrics.confusion_matrix(predictions).tolist() != result["confusion_matrix"]:
        return "its labels or predictions differ, perhaps because probabilities were rounded"
    return None


def checked_predictions(run: Run) -> Predictions:
    """A run's predictions, refused if they no longer give the scores in its result."""
    if missing := [key for key in _NEEDED if key not in run.result]:
        raise InputError(f"{run.path / RESULT} lacks {listing(missing)}. Restore it, or repeat the run.")
    predictions = read_table(run)
    if difference := _difference(predictions, run):
        raise InputError(
            f"{run.path / 'predictions.csv'} does not match {RESULT}: {difference}. "
            "Restore it, or delete it and repeat the run."
        )
    return predictions
