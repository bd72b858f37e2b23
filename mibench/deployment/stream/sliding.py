"""`predict --sliding`: decodes recordings as if they were streams."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mibench.core import progress
from mibench.core.errors import InputError, counted
from mibench.data.recording import Event, Recording
from mibench.data.trials import NO_BLOCK, UNLABELLED
from mibench.deployment.cued_trials import CuedTrials
from mibench.deployment.predict import with_file_columns
from mibench.deployment.reading import LoadedRecording, in_recorded_order, read_files
from mibench.deployment.scoring import Score, score_trials
from mibench.deployment.stream.cue_scores import CueScores, score_cues
from mibench.deployment.stream.decoder import Decision, StreamDecoder, check_can_stream, streaming_advice
from mibench.deployment.stream.trigger import DecisionSettings
from mibench.evaluation.predictions import DECIMALS, Predictions
from mibench.preprocessing.epoching import cut
from mibench.runs.saved_model import SavedModel


@dataclass
class _Decoded:
    """One recording's decisions and cues."""

    source: str
    decisions: list[Decision]
    rows: Predictions
    cues: list[Event]
    is_trained_on: bool
    onsets: Sequence[float] = ()  # Those of the cues whose whole trial lies in the recording.

    def last_in_trials(self, tmax: float, step: float) -> np.ndarray:
        """Return the probabilities of the last decision in each trial, or NaN if none was made at its end."""
        times, ends = self.rows.columns["time"], np.array(self.onsets) + tmax + 1e-4
        last = np.searchsorted(times, ends) - 1
        is_made = (last >= 0) & (ends - times[last] <= step + 2e-4)
        if not is_made.all():
            progress.say(f"{self.source}: {counted(int((~is_made).sum()), 'trial')} had no last decision to score.")
        return np.where(is_made[:, None], self.rows.probabilities[last], np.nan)


def predict_sliding(
    model: SavedModel, files: Sequence[str | Path], overrides: Sequence[str], settings: DecisionSettings, command: str
) -> tuple[Predictions, Score | None, CueScores | None]:
    """Return a prediction per step, and two scores against the cues of the files that the model was not trained on.

    A subject's consecutive recordings go through one decoder, so a running reference carries over between them.
    """
    check_can_stream(model, settings)
    for line in streaming_advice(model):
        progress.say(line)
    loaded: Iterable[LoadedRecording] = read_files(model, files, overrides)
    stream, previous_ids, cued, seconds = None, dict[str, str](), CuedTrials(model), 0.0
    decoded: list[_Decoded] = []
    for one in in_recorded_order(loaded) if model.config.has_running_alignment else loaded:
        recording, started = one.recording, time.perf_counter()
        if stream is None or recording.subject != previous_ids["subject"]:
            stream = StreamDecoder(model, settings, recording.sfreq, recording.ch_names)
        elif recording.session != previous_ids["session"]:
            stream.new_session()
        decisions, previous_ids = _decode_recording(stream, recording), recording.ids
        seconds += time.perf_counter() - started
        rows = _as_predictions(model, recording, decisions, stream.window_seconds, settings)
        cues = [cue for cue in recording.cues if not cue.fault]
        decoded.append(_Decoded(recording.source, decisions, rows, cues, one.is_trained_on))
        if cues:
            cleaned = model.signal_steps(recording)
            if (epochs := cut(cleaned, model.pipeline.preprocessing, model.manifest.input)).events:
                cued.add(one, cleaned, epochs)
                decoded[-1].onsets = [event.onset for event in epochs.events]
    assert stream is not None
    score = None
    if with_trials := [one for one in decoded if one.onsets]:
        flags = map(cued.per_recording, (cued.is_trained_on, cued.is_repeat))
        for part, is_trained_on, is_repeat in zip(with_trials, *flags, strict=True):
            part.is_trained_on, part.cues = is_trained_on, [] if is_repeat else part.cues
        last = np.concatenate([one.last_in_trials(model.manifest.input.tmax, settings.step) for one in with_trials])
        score = score_trials(cued, last, command=command, sliding=True, seconds=seconds)
    new = [(one.decisions, one.cues) for one in decoded if not one.is_trained_on]
    idle = settings.idle_among(model.manifest.classes)
    predictions = Predictions.concatenate([one.rows for one in decoded])
    predictions = with_file_columns(predictions, [(one.rows, one.source, one.is_trained_on) for one in decoded])
    return predictions, score, score_cues(new, model.manifest.input, stream.window_seconds, settings, idle)


def check_is_continuous(recording: Recording, seconds: float, flag: str) -> None:
    """Refuse a recording that is epoched or shorter than `seconds`. `flag` names the option in the error."""
    if recording.is_epoched or recording.seconds < seconds:
        raise InputError(f"{flag} needs a continuous recording of at least {seconds:g} s; {recording.source} is not.")


def _decode_recording(stream: StreamDecoder, recording: Recording) -> list[Decision]:
    stream.restart(recording.sfreq, recording.ch_names, time=0.0)
    check_is_continuous(recording, stream.window_seconds, "--sliding")
    missed_before, decisions = stream.n_missed, stream.push(recording.signals)
    if not decisions:
        raise InputError(f"Every step of {recording.source} has missing samples.")
    if skipped := stream.n_missed - missed_before:
        progress.say(f"{recording.source}: no prediction for {counted(skipped, 'step')} with missing samples.")
    return decisions


def _as_predictions(
    model: SavedModel,
    recording: Recording,
    decisions: list[Decision],
    window_seconds: float,
    settings: DecisionSettings,
) -> Predictions:
    times = np.array([one.time for one in decisions])
    columns = {
        name: np.full(len(times), value) for name, value in (recording.ids | {"fold": 0, "block": NO_BLOCK}).items()
    }
    columns |= {"trial": np.round((times - window_seconds) / settings.step).astype(int) + 1, "time": times}
    if decisions[0].idle is not None:
        columns["idle"] = np.array([one.idle for one in decisions]).round(DECIMALS)
    columns["command"] = np.array([one.command or "" for one in decisions])
    probabilities = np.array([list(one.probabilities.values()) for one in decisions]).round(DECIMALS)
    return Predictions(columns, np.full(len(times), UNLABELLED), probabilities, tuple(model.manifest.classes))
