"""Turns a continuous signal into decisions. `Model.stream`, `predict --sliding` and `live` all use this decoder."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mibench.core import progress
from mibench.core.errors import InputError, listing
from mibench.core.threads import limited_threads
from mibench.deployment.reading import channel_rows
from mibench.deployment.stream.buffers import buffer_for
from mibench.deployment.stream.trigger import DecisionSettings, Trigger
from mibench.models.calibration import update_running_references
from mibench.models.continuous import GATE_CLASSES
from mibench.models.pipeline import Pipeline
from mibench.runs.saved_model import CALIBRATION_ADVICE, SavedModel


@dataclass(frozen=True)
class Decision:
    """The decoder's output for one window."""

    time: float  # the end of the window, in seconds of signal
    probabilities: dict[str, float]  # by class
    predicted: str
    idle: float | None  # the probability that the person rests, if the model has a gate
    command: str | None  # a class, at the step when it has stayed at or above the threshold for the dwell time


def check_can_stream(model: SavedModel, settings: DecisionSettings) -> None:
    """Refuse wrong settings, and a model that needs a whole recording or session before it can predict."""
    settings.check(model.manifest.classes, model.manifest.input.sfreq)
    if any(one.preprocessing.normalise == "recording" for one in model.config.pipelines()):
        raise InputError(
            "This model normalises over a whole recording, which a causal prediction cannot see. "
            "Predict per cue, or train with experiment=bci."
        )
    if keys := model.pipeline.preprocessing.whole_recording_steps:
        raise InputError(
            f"This model's {listing(keys)} takes a whole recording, which a causal prediction cannot see. Predict "
            "per cue, or train without it. Streams do carry preprocessing.signal=laplacian and preprocessing.steps."
        )
    if model.needs_whole_sessions:
        raise InputError(
            f"This model aligns to a whole session, which a causal prediction cannot see. {CALIBRATION_ADVICE}"
        )


def streaming_advice(model: SavedModel) -> list[str]:
    """Return a note if the model was not trained for streams, and so will do worse on one than on cued trials."""
    if model.continuous:
        return []
    text = "This model was trained on whole trials from their cue, and not on windows or on rest"
    if model.pipeline.preprocessing.looks_ahead:
        text += ", with zero-phase filters, which use future samples that a stream does not have"
    return [f"{text}. For streams, train with experiment=bci, or preprocessing.causal=true preprocessing.stream=2."]


def warm_up(model: SavedModel, settings: DecisionSettings) -> None:
    """Make one decision on noise, so that the slow imports are done before a live signal arrives."""
    noise = np.random.default_rng(0).standard_normal((len(model.recorded_channels), model.window_samples))
    StreamDecoder(model, settings, model.manifest.input.sfreq, model.recorded_channels).push(noise)


class StreamDecoder:
    """Decodes one person's continuous signal, in microvolts.

    Decisions and updates of the running references happen at fixed sample counts, so the results do not depend on how
    the signal is divided into chunks. `n_missed` counts the steps that gave no decision.
    """

    def __init__(self, model: SavedModel, settings: DecisionSettings, sfreq: float, ch_names: Sequence[str]) -> None:
        check_can_stream(model, settings)
        self._model, self._settings = model, settings
        self._trigger, self.time, self.n_missed = Trigger(settings, model.manifest.classes), 0.0, 0
        self._spatial_filter = None
        if model.pipeline.preprocessing.signal_steps:
            self._spatial_filter = model.signal_steps.spatial_filter(model.manifest.input.ch_names)
        self.new_session()
        self.restart(sfreq, ch_names)
        if (highest_freq := model.pipeline.preprocessing.h_freq or 0) > sfreq / 2:
            progress.say(
                f"The model reads up to {highest_freq:g} Hz, and a signal at {sfreq:g} Hz ends at {sfreq / 2:g} Hz."
            )

    def new_session(self) -> None:
        """Give the person's running references less weight, because the cap has moved since the last session."""
        # Copying lowers that weight, and also keeps the caller's model from changing.
        self._model = model = self._model.copy()
        decoder = model.continuous
        self._classifier = decoder.classifier if decoder else model.pipeline
        self._gate = decoder.gate if decoder and self._settings.idle is None else None

    def restart(self, sfreq: float, ch_names: Sequence[str], time: float | None = None) -> None:
        """Restart the filters after a break in the signal. The person's alignment reference is kept.

        `time` sets the stream's clock, in seconds. By default, the clock continues from where it was.
        """
        trial_format, preprocessing = self._model.manifest.input, self._model.pipeline.preprocessing
        if not (math.isfinite(sfreq) and sfreq > 0):
            raise InputError(f"sfreq={sfreq} must be the signal's rate in Hz, above 0.")
        self.sfreq, self.ch_names = float(sfreq), tuple(ch_names)
        self._channel_rows = channel_rows(self._model, ch_names, "The stream")
        self._buffer = buffer_for(preprocessing, trial_format, self.sfreq)
        self._start_time = self.time = self.time if time is None else time
        self._pending: list[np.ndarray] = []
        self._n_samples = self._n_steps = 0
        self._raw_window_samples = self._buffer.samples_for(self._model.window_samples)
        segment = self._buffer.samples_for(self._model.segment_samples)
        # These are the sample counts at which the running references of the classifier and the gate are next updated.
        # They are half a segment apart, so that no decision has to wait for both updates.
        self._next_updates = (
            [segment, 3 * segment // 2][: 1 + bool(self._gate)] if self._model.config.has_running_alignment else []
        )
        self._trigger.reset()

    @property
    def window_seconds(self) -> float:
        return self._raw_window_samples / self.sfreq

    def push(self, chunk: np.ndarray, *, decide: bool = True) -> list[Decision]:
        """Add a chunk (channels, samples), and return the decisions whose windows end within it.

        With `decide=False`, the filters and references are still updated, but no decision is made.
        """
        chunk = np.asarray(chunk)
        if chunk.ndim != 2 or len(chunk) != len(self.ch_names) or chunk.dtype.kind not in "fiu":
            raise InputError(
                f"A chunk must be numbers, shaped ({len(self.ch_names)} channels, samples); it is {chunk.shape}."
            )
        decisions: list[Decision] = []
        while chunk.shape[1]:
            next_step = round(self._raw_window_samples + self._n_steps * self._settings.step * self.sfreq)
            samples_until_due = min([next_step, *self._next_updates]) - self._n_samples
            piece, chunk = chunk[self._channel_rows, :samples_until_due].astype(float), chunk[:, samples_until_due:]
            self._pending.append(piece)
            self._n_samples += piece.shape[1]
            self.time = self._start_time + self._n_samples / self.sfreq
            if piece.shape[1] == samples_until_due:
                with limited_threads(1):
                    decisions += self._process_pending(is_step=self._n_samples == next_step, decide=decide)
        return decisions

    def _process_pending(self, *, is_step: bool, decide: bool) -> list[Decision]:
        """Move the pending samples into the buffer, update the references that are due, and decide if a step is due."""
        samples = np.hstack(self._pending)
        self._buffer.push(samples if self._spatial_filter is None else self._spatial_filter @ samples)
        self._pending = []
        for number, due in enumerate(self._next_updates):
            if due == self._n_samples:
                self._next_updates[number] += self._buffer.samples_for(self._model.segment_samples)
                self._update_reference(self._gate if number and self._gate else self._classifier)
        if not is_step:
            return []
        self._n_steps += 1
        if decide and (window := self._buffer.latest(self._model.window_samples)) is not None:
            return [self._decide(window)]
        self.n_missed += 1
        self._trigger.reset()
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
