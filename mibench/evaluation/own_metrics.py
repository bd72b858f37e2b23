"""The `metrics` section: functions of the labels and the probabilities, which are stored beside the built-in ones."""

import math
import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mibench.core.components import Component, Section, naming_failures
from mibench.core.errors import InputError, describe
from mibench.core.ranges import Positive
from mibench.core.tracebacks import users_line
from mibench.evaluation import metrics
from mibench.evaluation.result import FoldMetrics, Selected

_NAME = re.compile(r"[A-Za-z]\w{0,60}", re.ASCII)
# A metric's name is a key of result.json, a column of the tables and a metric in MLflow, where these have other uses.
_TAKEN = {
    *metrics.METRICS,
    *(name for kind in (FoldMetrics, Selected) for name in kind.__struct_fields__),
    *("n_windows", "folder", "status", "error", "group", "rank", "run", "note", "seed", "seeds", "folds_done"),
    *("accuracy_sd", "alone_accuracy", "window_accuracy", "window_mse", "simulated", "subject", "fold", "trials"),
    *("id", "leaky", "n_subjects", "n_parameters", "parameters", "validation", "uses_unlabelled_test_signal"),
    *("gaze_accuracy", "recorded_gaze_accuracy", "balanced", "AUC", "F1", "MSE", "SD"),
    *("model", "metric", "score"),
}
_CALL = "A metric is called with the labels (trials,), which count from 0, and the probabilities (trials, classes)."


@dataclass(kw_only=True)
class BitsPerMinute:
    """The information transfer rate in bits per minute, if a decision is made every `seconds_per_trial`."""

    seconds_per_trial: Positive

    def __call__(self, labels: np.ndarray, probabilities: np.ndarray) -> float:
        return metrics.itr(labels, probabilities) * 60 / self.seconds_per_trial


@dataclass
class OwnMetric:
    """A user's metric. Where it fails, as many do on the trials of a single class, its value is None."""

    function: Callable[..., Any]
    failures: list[str] = field(default_factory=list)

    def value(self, labels: np.ndarray, probabilities: np.ndarray) -> float:
        with warnings.catch_warnings(action="ignore"):
            found = self.function(labels.copy(), probabilities.copy())  # It must not change the stored predictions.
        if found is None or np.ndim(found) or isinstance(found, str | Mapping):
            shape = f"an array of shape {np.shape(found)}" if np.ndim(found) else repr(found)[:60]
            raise InputError(f"it returned {shape}, and not one number")
        return float(found)

    def __call__(self, labels: np.ndarray, probabilities: np.ndarray) -> float | None:
        try:
            found = self.value(labels, probabilities)
        except Exception as error:
            self.failures.append(describe(error).rstrip(".") + users_line(error))
            return None
        if not math.isfinite(found):
            self.failures.append(f"it returned {found}")
        return found if math.isfinite(found) else None


def build_metrics(components: Mapping[str, Component], sizes: Section) -> dict[str, OwnMetric]:
    for name in components:
        if name in _TAKEN or name.startswith("validation_") or not _NAME.fullmatch(name):
            why = "is built in" if name in metrics.METRICS else "has another meaning in mibench's results"
            problem = why if _NAME.fullmatch(name) else "must start with a letter, and have only letters, digits and _"
            raise InputError(f"The name of metrics.{name} {problem}. Choose another.")
    return {name: OwnMetric(component.as_function(sizes)) for name, component in components.items()}


def check_metrics(components: Mapping[str, Component], sizes: Section) -> None:
    """Try each metric on made-up predictions, so that a fault in it is found before any model is trained."""
    n_classes = sizes["n_outputs"]
    labels = np.arange(20 * n_classes) % n_classes
    for name, metric in build_metrics(components, sizes).items():
        with naming_failures(f"metrics.{name} failed on made-up predictions", _CALL):
            metric.value(labels, np.random.default_rng(0).dirichlet(np.ones(n_classes), len(labels)))


def failure_sentences(own: Mapping[str, OwnMetric]) -> list[str]:
    """Return a sentence for each metric that has no value for some subject, fold or table."""
    return [
        f"metrics.{name} has no value in {len(metric.failures)} of its places in the results: {metric.failures[0]}."
        for name, metric in own.items()
        if metric.failures
    ]
