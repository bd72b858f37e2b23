"""`predict --sliding`: decodes recordings as if they were streams."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from mibench.core import progress
from mibench.core.errors import InputError, counted
from mibench.data.recording import Recording
from mibench.data.trials import NO_BLOCK, UNLABELLED
from mibench.deployment.predict import with_file_columns
from mibench.deployment.reading import LoadedRecording, in_recorded_order, read_files
from mibench.deployment.stream.cue_scores import CueScores, score_cues
from mibench.deployment.stream.decoder import Decision, StreamDecoder, check_can_stream, streaming_advice
from mibench.deployment.stream.trigger import DecisionSettings
from mibench.evaluation.predictions import DECIMALS, Predictions
from mibench.runs.saved_model import SavedModel


def predict_sliding(
    model: SavedModel, files: Sequence[str | Path], overrides: Sequence[str], settings: DecisionSettings
) -> tuple[Predictions, CueScores | None]:
    """Return a prediction per step, and the scores against the cues of the files that the model was not trained on.

    A subject's consecutive recordings go through one decoder, so a running reference carries over between them.
    """
    check_can_stream(model, settings)
    for line in streaming_advice(model):
        progress.say(line)
    loaded: Iterable[LoadedRecording] = read_files(model, files, overrides)
    stream, previous_ids, parts, cued = None, dict[str, str](), [], []
    for recording, is_trained_on, _ in in_recorded_order(loaded) if model.config.has_running_alignment else loaded:
        if stream is None or recording.subject != previous_ids["subject"]:
            stream = StreamDecoder(model, settings, recording.sfreq, recording.ch_names)
        elif recording.session != previous_ids["session"]:
            stream.new_session()
        decisions, previous_ids = _decode_recording(stream, recording), recording.ids
        parts.append(
            (
                _as_predictions(model, recording, decisions, stream.window_seconds, settings),
                recording.source,
                is_trained_on,
            )
        )
        cued += [] if is_trained_on else [(decisions, [cue for cue in recording.cues if not cue.fault])]
    assert stream is not None
    idle = settings.idle_among(model.manifest.classes)
    scores = score_cues(cued, model.manifest.input, stream.window_seconds, settings, idle)
    return with_file_columns(Predictions.concatenate([part for part, *_ in parts]), parts), scores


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
