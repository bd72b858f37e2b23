"""The decoder of a continuous signal without cues.

If `preprocessing.stream` is set, `mibench train` fits it in addition to the decoder of cued trials.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mibench.augmentation.chain import NO_AUGMENTATION
from mibench.data.trials import NO_REST, UNLABELLED, Trials
from mibench.models.base import FitContext
from mibench.models.calibration import calibrate_and_fix_references
from mibench.models.pipeline import Pipeline
from mibench.models.pipeline_config import PipelineConfig
from mibench.preprocessing.epoching import remove_baseline

IDLE_NAMES = ("rest", "idle", "none", "nothing", "neutral", "relax", "baseline")
GATE_CLASSES = ("imagery", "rest")


def idle_classes(classes: Sequence[str]) -> list[str]:
    """Return the classes whose names mean rest."""
    return [name for name in classes if name.casefold() in IDLE_NAMES]


class ContinuousDecoder:
    """Two copies of the model's pipeline: `classifier` gives a window's class, and `gate` tells imagery from rest.

    Both are fitted on windows from the whole length of each trial, and the gate also on the rest before each cue. There
    is no gate if one of the classes is rest, or if fewer than half of the training or validation trials have a rest.
    """

    def __init__(self, config: PipelineConfig, trial_samples: int, sfreq: float) -> None:
        self._preprocessing = config.preprocessing
        self.n_times = max(2, min(trial_samples, round((self._preprocessing.stream or 0) * sfreq)))
        self._config = replace(config, preprocessing=replace(self._preprocessing, window=None, stride=None))
        self.classifier = Pipeline(self._config)
        self.gate: Pipeline | None = None

    def _new_gate(self) -> Pipeline:
        return Pipeline(replace(self._config, augmentation=NO_AUGMENTATION))

    def fit(self, train: Trials, valid: Trials, context: FitContext) -> dict[str, float]:
        """Fit the classifier and any gate, and return the accuracy of each on the validation windows."""

        def accuracy(name: str, pipeline: Pipeline, windows: Callable[[Trials], Trials]) -> float:
            held_out = windows(valid)
            report = pipeline.fit(windows(train), held_out, context.within(name))
            return float((report.validation.argmax(axis=1) == held_out.y).mean())

        scores = {"window_accuracy": accuracy("stream", self.classifier, self._classifier_windows)}
        has_rest = all((side.rest_rows() != NO_REST).mean() >= 0.5 for side in (train, valid))
        if has_rest and not idle_classes(train.classes):
            self.gate = self._new_gate()
            scores["gate_accuracy"] = accuracy("gate", self.gate, self._gate_windows)
        return scores

    def calibrate(self, person_trials: Trials | None, uncued: Trials | None, context: FitContext) -> None:
        """Adapt the classifier and the gate to one person's cued trials and uncued segments."""
        calibrate_and_fix_references(
            self.classifier, person_trials and self._classifier_windows(person_trials), uncued, context
        )
        if self.gate:
            calibrate_and_fix_references(
                self.gate,
                self._gate_windows(person_trials) if person_trials and person_trials.rest() else None,
                uncued,
                context,
            )

    def _sliding_windows(self, trials: Trials) -> np.ndarray:
        """Cut each trial into evenly spaced windows, as (trials, windows, channels, samples).

        The windows cover the trial from its first sample to its last, and overlap by about half or more.
        """
        last_start = trials.n_times - self.n_times
        starts = np.linspace(0, last_start, math.ceil(round(2 * last_start / self.n_times, 1)) + 1).round().astype(int)
        return trials.apply(
            lambda x: remove_baseline(
                np.stack([x[..., first : first + self.n_times] for first in starts], axis=1),
                self._preprocessing,
                trials.sfreq,
            )
        )

    def _classifier_windows(self, trials: Trials) -> Trials:
        return _as_rows(trials, self._sliding_windows(trials))

    def _gate_windows(self, trials: Trials) -> Trials:
        """Return the gate's examples: the windows of each trial's rest, and equally many windows of the trial."""
        with_rest = trials.take(np.flatnonzero(trials.rest_rows() != NO_REST))
        rest = with_rest.rest()
        assert rest is not None
        imagery, resting = self._sliding_windows(with_rest), self._sliding_windows(rest)[with_rest.rest_rows()]
        n_trials, n_windows = resting.shape[:2]
        # The choice of windows moves on by one from trial to trial, so that every part of a trial is used.
        trial_rows, n_available = np.arange(n_trials)[:, None], imagery.shape[1]
        chosen = (trial_rows + np.arange(n_windows) * n_available // n_windows) % n_available
        rows = _as_rows(with_rest, np.hstack([imagery[trial_rows, chosen], resting]))
        rows = rows.with_labels(
            np.where(rows.y == UNLABELLED, UNLABELLED, np.tile(np.repeat([0, 1], n_windows), n_trials))
        )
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
    """Return each trial's windows as consecutive rows, which keep the trial's label, ids and rest."""
    repeated = trials.take(np.repeat(np.arange(len(trials)), windows.shape[1]))
    rows, rest = repeated.with_signals(windows.reshape(-1, *windows.shape[2:])).uncued(), repeated.rest()
    return rows.with_rest(rest, repeated.rest_rows()) if rest else rows


def saved_state(pipeline: Pipeline, continuous: ContinuousDecoder | None) -> dict[str, Any]:
    """Return the state of a model's two decoders, as its folder stores it."""
    return pipeline.state() | {"stream": continuous and continuous.state()}
