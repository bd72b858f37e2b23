"""The one path from a signal as it arrives to decisions. `Model.stream`, `predict --sliding` and `live` all take it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mibench.core import progress
from mibench.core.errors import InputError
from mibench.core.threads import limited_threads
from mibench.deployment.reading import channel_rows
from mibench.deployment.saved import TO_CALIBRATE, SavedModel
from mibench.deployment.stream.buffers import buffer_for
from mibench.deployment.stream.trigger import DecisionSettings, Trigger
from mibench.models.calibration import update_running_references
from mibench.models.continuous import GATE_CLASSES
from mibench.models.pipeline import Pipeline


@dataclass(frozen=True)
class Decision:
    time: float  # seconds of signal, up to the end of its window
    probabilities: dict[str, float]  # by class
    predicted: str
    idle: float | None  # the probability that the person rests, if the model has a gate
    command: str | None  # a class, at the moment when it has been likely enough for long enough


def check_can_stream(model: SavedModel, settings: DecisionSettings) -> None:
    settings.check(model.manifest.classes, model.manifest.input.sfreq)
    if any(one.preprocessing.normalise == "recording" for one in model.config.pipelines()):
        raise InputError(
            "This model normalises over a whole recording, which a causal prediction cannot see. "
            "Predict per cue, or train with experiment=bci."
        )
    if model.needs_sessions:
        raise InputError(f"This model aligns to a whole session, which a causal prediction cannot see. {TO_CALIBRATE}")


def advice_on(model: SavedModel) -> list[str]:
    """Why this model will do worse on a stream than on cued trials."""
    if model.continuous:
        return []
    text = "This model was trained on whole trials from their cue, and not on windows or on rest"
    if model.pipeline.preprocessing.looks_ahead:
        text += ", with zero-phase filters that read ahead as they cannot here"
    return [f"{text}. For streams, train with experiment=bci, or preprocessing.causal=true preprocessing.stream=2."]


def warm_up(model: SavedModel, settings: DecisionSettings) -> None:
    """Make a first decision on noise, so that no live signal waits for the imports."""
    layout = model.manifest.input
    noise = np.random.default_rng(0).standard_normal((len(layout.ch_names), model.window_samples))
    StreamDecoder(model, settings, layout.sfreq, layout.ch_names).push(noise)


class StreamDecoder:
    """One person's signal, in microvolts. Work is done at fixed samples, so no answer depends on the chunks."""

    def __init__(self, model: SavedModel, settings: DecisionSettings, sfreq: float, ch_names: Sequence[str]) -> None:
        check_can_stream(model, settings)
        self._model, self._settings = model, settings
        self._trigger, self.time, self.n_missed = Trigger(settings, model.manifest.classes), 0.0, 0
        self.new_session()
        self.restart(sfreq, ch_names)
        if (top := model.pipeline.preprocessing.h_freq or 0) > sfreq / 2:
            progress.say(f"The model reads up to {top:g} Hz, and a signal at {sfreq:g} Hz ends at {sfreq / 2:g} Hz.")

    def new_session(self) -> None:
        """Hold what is known of the person more loosely, since the cap has moved."""
        self._model = model = self._model.copy()  # so the model that was given never changes
        decoder = model.continuous
        self._classifier = decoder.classifier if decoder else model.pipeline
        self._gate = decoder.gate if decoder and self._settings.idle is None else None

    def restart(self, sfreq: float, ch_names: Sequence[str], time: float | None = None) -> None:
        """The next sample does not follow the last. The filters start again, and the person's reference is kept."""
        layout, preprocessing = self._model.manifest.input, self._model.pipeline.preprocessing
        if not (math.isfinite(sfreq) and sfreq > 0):
            raise InputError(f"sfreq={sfreq} must be the signal's rate in Hz, above 0.")
        self.sfreq, self.ch_names = float(sfreq), tuple(ch_names)
        self._rows = channel_rows(self._model, ch_names, "The stream")
        self._buffer = buffer_for(preprocessing, layout, self.sfreq)
        self._start = self.time = self.time if time is None else time
        self._waiting: list[np.ndarray] = []
        self._count = self._steps = 0
        self._first = self._buffer.samples_for(self._model.window_samples)
        segment = self._buffer.samples_for(self._model.segment_samples)
        # The two references are updated in turn, so that no decision waits for both.
        self._next_updates = (
            [segment, 3 * segment // 2][: 1 + bool(self._gate)] if self._model.config.has_running_alignment else []
        )
        self._trigger.release()

    @property
    def window_seconds(self) -> float:
        return self._first / self.sfreq

    def push(self, chunk: np.ndarray, *, decide: bool = True) -> list[Decision]:
        """The decisions that fall within (channels, samples). Unless `decide`, it only keeps up with the signal."""
        chunk = np.asarray(chunk)
        if chunk.ndim != 2 or len(chunk) != len(self.ch_names) or chunk.dtype.kind not in "fiu":
            raise InputError(
                f"A chunk must be numbers, shaped ({len(self.ch_names)} channels, samples); it is {chunk.shape}."
            )
        decisions: list[Decision] = []
        while chunk.shape[1]:
            next_step = round(self._first + self._steps * self._settings.step * self.sfreq)
            room = min([next_step, *self._next_updates]) - self._count
            piece, chunk = chunk[self._rows, :room].astype(float), chunk[:, room:]
            self._waiting.append(piece)
            self._count += piece.shape[1]
            self.time = self._start + self._count / self.sfreq
            if piece.shape[1] == room:
                with limited_threads(1):
                    decisions += self._act(is_step=self._count == next_step, decide=decide)
        return decisions

    def _act(self, *, is_step: bool, decide: bool) -> list[Decision]:
        self._buffer.push(np.hstack(self._waiting))
        self._waiting = []
        for number, due in enumerate(self._next_updates):
            if due == self._count:
                self._next_updates[number] += self._buffer.samples_for(self._model.segment_samples)
                self._update_reference(self._gate if number and self._gate else self._classifier)
        if not is_step:
            return []
        self._steps += 1
        if decide and (window := self._buffer.latest(self._model.window_samples)) is not None:
            return [self._decide(window)]
        self.n_missed += 1
        self._trigger.release()
        return []

    def _update_reference(self, pipeline: Pipeline) -> None:
        if (segment := self._buffer.latest(self._model.segment_samples)) is not None:
            update_running_references(pipeline, self._model.trials(segment))

    def _decide(self, window: np.ndarray) -> Decision:
        trials, classes, idle = self._model.trials(window), self._model.manifest.classes, None
        trials = trials.uncued() if self._model.continuous else trials
        by_class = dict(zip(classes, self._classifier.predict(trials).trials[0].tolist(), strict=True))
        if self._gate:
            trials.classes = GATE_CLASSES
            idle = float(self._gate.predict(trials).trials[0, 1])
        predicted, time = max(classes, key=by_class.__getitem__), float(np.round(self.time, 4))
        return Decision(
            time, by_class, predicted, idle, self._trigger.command(time, predicted, by_class[predicted], idle)
        )
