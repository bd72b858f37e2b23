"""The decoders of a signal without cues, which `preprocessing.stream` has `train` fit beside the one of cued trials."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mibench.augmentation.base import Augmentation
from mibench.core.components import Component
from mibench.data.trials import NO_REST, UNLABELLED, Trials
from mibench.models.base import FitContext
from mibench.models.calibration import calibrate_and_fix_references
from mibench.models.pipeline import Pipeline
from mibench.models.pipeline_config import PipelineConfig
from mibench.preprocessing.epoching import remove_baseline

IDLE_NAMES = ("rest", "idle", "none", "nothing", "neutral", "relax", "baseline")
GATE_CLASSES = ("imagery", "rest")
_NO_AUGMENTATION = Component(f"{Augmentation.__module__}.{Augmentation.__name__}")


def idle_classes(classes: Sequence[str]) -> list[str]:
    return [name for name in classes if name.casefold() in IDLE_NAMES]


class ContinuousDecoder:
    """The model's own pipeline, twice: `classifier` names a window's class, and `gate` tells imagery from rest.

    Both learn from windows all over the trial, and the gate also from the rest before each cue. There is no gate if a
    class stands for rest, or if the data has none.
    """

    def __init__(self, config: PipelineConfig, trial_samples: int, sfreq: float) -> None:
        self._preprocessing = config.preprocessing
        self.n_times = max(2, min(trial_samples, round((self._preprocessing.stream or 0) * sfreq)))
        self._config = replace(config, preprocessing=replace(self._preprocessing, window=None, stride=None))
        self.classifier = Pipeline(self._config)
        self.gate: Pipeline | None = None

    def _new_gate(self) -> Pipeline:
        return Pipeline(replace(self._config, augmentation=_NO_AUGMENTATION))

    def fit(self, train: Trials, valid: Trials, context: FitContext) -> dict[str, float]:
        """Returns the validation accuracy, per window, of each part that was fitted."""

        def accuracy(pipeline: Pipeline, train: Trials, valid: Trials) -> float:
            return float((pipeline.fit(train, valid, context).validation.argmax(axis=1) == valid.y).mean())

        scores = {"window_accuracy": accuracy(self.classifier, self._windows(train), self._windows(valid))}
        is_rested = all((side.rest_rows() != NO_REST).mean() >= 0.5 for side in (train, valid))
        if is_rested and not idle_classes(train.classes):
            self.gate = self._new_gate()
            scores["gate_accuracy"] = accuracy(self.gate, self._against_rest(train), self._against_rest(valid))
        return scores

    def calibrate(self, own: Trials | None, uncued: Trials | None, context: FitContext) -> None:
        calibrate_and_fix_references(self.classifier, own and self._windows(own), uncued, context)
        if self.gate:
            calibrate_and_fix_references(
                self.gate, self._against_rest(own) if own and own.rest() else None, uncued, context
            )

    def _spread(self, trials: Trials) -> np.ndarray:
        """(trials, windows, channels, samples): from the first sample to the last, overlapping by half or more."""
        spare = trials.n_times - self.n_times
        starts = np.linspace(0, spare, math.ceil(round(2 * spare / self.n_times, 1)) + 1).round().astype(int)
        return trials.apply(
            lambda x: remove_baseline(
                np.stack([x[..., first : first + self.n_times] for first in starts], axis=1),
                self._preprocessing,
                trials.sfreq,
            )
        )

    def _windows(self, trials: Trials) -> Trials:
        return _as_rows(trials, self._spread(trials))

    def _against_rest(self, trials: Trials) -> Trials:
        """For each trial with a rest, the windows of that rest and as many of the trial."""
        rested = trials.take(np.flatnonzero(trials.rest_rows() != NO_REST))
        rest = rested.rest()
        assert rest is not None
        imagery, resting = self._spread(rested), self._spread(rest)[rested.rest_rows()]
        count, each = resting.shape[:2]
        in_turn = (np.arange(count)[:, None] + np.arange(each) * imagery.shape[1] // each) % imagery.shape[1]
        rows = _as_rows(rested, np.hstack([imagery[np.arange(count)[:, None], in_turn], resting]))
        rows = rows.with_labels(np.where(rows.y == UNLABELLED, UNLABELLED, np.tile(np.repeat([0, 1], each), count)))
        rows.classes = GATE_CLASSES
        return rows

    def state(self) -> dict[str, Any]:
        return {"classifier": self.classifier.state(), "gate": self.gate and self.gate.state()}

    def restore(self, state: dict[str, Any]) -> None:
        self.classifier.restore(state["classifier"])
        if state["gate"]:
            self.gate = self._new_gate()
            self.gate.restore(state["gate"])


def _as_rows(trials: Trials, windows: np.ndarray) -> Trials:
    """Each trial's windows as consecutive rows, which keep its ids and its rest."""
    owners = trials.take(np.repeat(np.arange(len(trials)), windows.shape[1]))
    rows, rest = owners.with_signals(windows.reshape(-1, *windows.shape[2:])).uncued(), owners.rest()
    return rows.with_rest(rest, owners.rest_rows()) if rest else rows
