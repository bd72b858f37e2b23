"""Computes the scores of `result.json` from the tables of predictions."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from msgspec.structs import asdict

from mibench.evaluation import metrics
from mibench.evaluation.folds import FoldResult, Tables
from mibench.evaluation.metrics import NO_METRICS, Metric
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.result import FoldMetrics, Metrics, SubjectMetrics, WindowScores


def full_metrics(predictions: Predictions, own: Mapping[str, Metric] = NO_METRICS) -> Metrics:
    """Return the scores with the 95% interval of accuracy, the micro-averaged AUC and the means over subjects."""
    scores, (low, high) = metrics.score(predictions, own), metrics.accuracy_interval(predictions)
    subjects = [rows for _, rows in predictions.by("subject")]
    return Metrics(
        **asdict(scores),
        accuracy_low=low,
        accuracy_high=high,
        auc_micro=metrics.area_under_roc(metrics.one_hot(predictions).ravel(), predictions.probabilities.ravel()),
        subject_mean_accuracy=float(np.mean([rows.accuracy for rows in subjects])),
        subject_mean_auc=metrics.mean_of_defined(map(metrics.auc, subjects)),
    )


def subset_fields(rows: Predictions, own: Mapping[str, Metric] = NO_METRICS) -> dict[str, Any]:
    """Return the fields of `SubjectMetrics` for the rows of one subject or one fold."""
    counts = {"confusion_matrix": metrics.confusion_matrix(rows).tolist(), "n_trials": rows.n_trials}
    return asdict(full_metrics(rows, own)) | counts


def scores_of(test: Predictions, own: Mapping[str, Metric] = NO_METRICS) -> dict[str, Any]:
    """Return the fields of a `Result` that are computed from its test predictions alone."""
    return {
        "n_trials": test.n_trials,
        "metrics": full_metrics(test, own),
        "confusion_matrix": metrics.confusion_matrix(test).tolist(),
        "class_metrics": metrics.class_metrics(test),
        "subjects": {subject: SubjectMetrics(**subset_fields(rows, own)) for subject, rows in test.by("subject")},
    }


def summarise(tables: Tables, folds: Sequence[FoldResult], own: Mapping[str, Metric]) -> dict[str, Any]:
    """Return the fields of a `Result` that are computed from its folds."""
    by_fold = zip(tables.test.by("fold"), tables.validation.by("fold"), folds, strict=True)
    summary = scores_of(tables.test, own) | {
        "validation": metrics.score(tables.validation, own),
        "folds": {
            name: FoldMetrics(
                **subset_fields(rows, own),
                validation_accuracy=valid.accuracy,
                seconds=fold.seconds,
                details=fold.details,
            )
            for (name, rows), (_, valid), fold in by_fold
        },
        "own_metrics": list(own),
        "n_parameters": folds[0].n_parameters,
        "seconds": sum(fold.seconds for fold in folds),
    }
    if tables.alone:
        summary["alone"] = full_metrics(tables.alone, own)
    if tables.windows:
        summary["window_metrics"] = WindowScores(
            **asdict(metrics.score(tables.windows, own)), n_windows=len(tables.windows)
        )
        summary["accuracy_over_time"] = {time: rows.accuracy for time, rows in tables.windows.by("time")}
    return summary
