"""The short tables that end a run and a sweep."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from mibench.evaluation.record import Run

Table = tuple[list[str], list[list[str]]]


def number(value: float | None) -> str:
    return "-" if value is None else f"{value:.3f}"


def interval(metrics: dict[str, Any]) -> str:
    return f"{metrics['accuracy_low']:.3f}-{metrics['accuracy_high']:.3f}"


def marks(result: dict[str, Any]) -> str:
    return ", ".join(["LEAKY"] * result["leaky"] + ["uses test signal"] * result["uses_unlabelled_test_signal"])


def run_table(run: Run) -> Table:
    metrics = run.metrics
    cells = {
        "accuracy": number(metrics["accuracy"]),
        "95% interval": interval(metrics),
        "chance": number(run.result["chance"]),
        "balanced": number(metrics["balanced_accuracy"]),
        "kappa": number(metrics["kappa"]),
        "AUC": number(metrics["auc"]),
        "F1": number(metrics["f1"]),
    }
    if windows := run.result.get("window_metrics"):
        cells |= {"per window": number(windows["accuracy"]), "MSE": number(windows["mse"])}
    return list(cells), [list(cells.values())]


def sweep_table(runs: Sequence[Run]) -> Table:
    has_marks = any(marks(run.result) for run in runs)
    header = [*runs[0].result["swept"], "validation", "accuracy", "95% interval", "chance", "AUC"]
    rows = [
        [
            *run.result["swept"].values(),
            number(run.result["validation"]["accuracy"]),
            number(run.metrics["accuracy"]),
            interval(run.metrics),
            number(run.result["chance"]),
            number(run.metrics["auc"]),
            *[marks(run.result)] * has_marks,
        ]
        for run in runs
    ]
    return header + ["note"] * has_marks, rows
