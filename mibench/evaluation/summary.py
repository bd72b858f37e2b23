"""The scores of `result.json`, all computed from the tables of predictions."""

from __future__ import annotations

from typing import Any

import numpy as np

from mibench.evaluation import metrics
from mibench.evaluation.predictions import Predictions


def _metrics(predictions: Predictions) -> dict[str, Any]:
    low, high = metrics.accuracy_interval(predictions)
    scores = metrics.score(predictions) | {"accuracy_low": low, "accuracy_high": high}
    truth = metrics.one_hot(predictions)
    scores["auc_micro"] = metrics.area_under_roc(truth.ravel(), predictions.probabilities.ravel())
    subjects = [rows for _, rows in predictions.by("subject")]
    per_subject = [metrics.score(rows) for rows in subjects] if len(subjects) > 1 else [scores]
    for name in ("accuracy", "auc"):
        values = [value for subject in per_subject if (value := subject[name]) is not None]
        scores[f"subject_mean_{name}"] = float(np.mean(values)) if values else None
    return scores


def _described(predictions: Predictions) -> dict[str, Any]:
    matrix = metrics.confusion_matrix(predictions).tolist()
    return _metrics(predictions) | {"confusion_matrix": matrix, "n_trials": len(set(predictions.trial_ids()))}


def summarise(tables: dict[str, Predictions]) -> dict[str, Any]:
    test, validation = tables["predictions"], tables["validation"]
    subjects = {subject: _described(rows) for subject, rows in test.by("subject")}
    validation_accuracy = {fold: float(rows.correct.mean()) for fold, rows in validation.by("fold")}
    summary = {
        "n_trials": len(set(test.trial_ids())),
        "n_subjects": len(subjects),
        "classes": list(test.classes),
        "chance": metrics.chance_level(test),
        "metrics": _metrics(test),
        "confusion_matrix": metrics.confusion_matrix(test).tolist(),
        "class_metrics": metrics.class_metrics(test),
        "validation": metrics.score(validation),
        "subjects": subjects,
        "folds": {
            fold: _described(rows) | {"validation_accuracy": validation_accuracy[fold]}
            for fold, rows in test.by("fold")
        },
    }
    if "windows" in tables:
        summary["window_metrics"] = metrics.score(tables["windows"]) | {"n_windows": len(tables["windows"])}
        summary["accuracy_over_time"] = {
            time: float(rows.correct.mean()) for time, rows in tables["windows"].by("time")
        }
    return summary
