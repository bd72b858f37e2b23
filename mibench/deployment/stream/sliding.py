"""`predict --sliding`: recordings played through a stream."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from mibench.core import progress
from mibench.core.errors import InputError, counted
from mibench.data.recording import Recording
from mibench.data.trials import NO_BLOCK, UNLABELLED
from mibench.deployment.predict import with_files
from mibench.deployment.reading import ReadFile, in_recorded_order, read_files
from mibench.deployment.saved import SavedModel
from mibench.deployment.stream.cue_scores import CueScores, score_cues
from mibench.deployment.stream.decoder import Decision, StreamDecoder, advice_on, check_can_stream
from mibench.deployment.stream.trigger import DecisionSettings
from mibench.evaluation.predictions import DECIMALS, Predictions


def slide_files(
    model: SavedModel, files: Sequence[str | Path], overrides: Sequence[str], settings: DecisionSettings
) -> tuple[Predictions, CueScores | None]:
    """A row per step, and how those answer the cues of the files that the model was not trained on."""
    check_can_stream(model, settings)
    for line in advice_on(model):
        progress.say(line)
    found: Iterable[ReadFile] = read_files(model, files, overrides)
    stream, before, parts, cued = None, dict[str, str](), [], []
    for recording, is_seen, _ in in_recorded_order(found) if model.config.has_running_alignment else found:
        if stream is None or recording.subject != before["subject"]:
            stream = StreamDecoder(model, settings, recording.sfreq, recording.ch_names)
        elif recording.session != before["session"]:
            stream.new_session()
        decisions, before = _play(stream, recording), recording.ids
        parts.append((_rows(model, recording, decisions, stream.window_seconds, settings), recording.source, is_seen))
        cued += [] if is_seen else [(decisions, [cue for cue in recording.cues if not cue.fault])]
    assert stream is not None
    idle = settings.idle_among(model.manifest.classes)
    scores = score_cues(cued, model.manifest.input, stream.window_seconds, settings, idle)
    return with_files(Predictions.concatenate([part for part, *_ in parts]), parts), scores


def check_is_continuous(recording: Recording, seconds: float, flag: str) -> None:
    if recording.is_epoched or recording.seconds < seconds:
        raise InputError(f"{flag} needs a continuous recording of at least {seconds:g} s; {recording.source} is not.")


def _play(stream: StreamDecoder, recording: Recording) -> list[Decision]:
    stream.restart(recording.sfreq, recording.ch_names, time=0.0)
    check_is_continuous(recording, stream.window_seconds, "--sliding")
    missed, decisions = stream.n_missed, stream.push(recording.signals)
    if not decisions:
        raise InputError(f"Every step of {recording.source} has missing samples.")
    if skipped := stream.n_missed - missed:
        progress.say(f"{recording.source}: no prediction for {counted(skipped, 'step')} with missing samples.")
    return decisions


def _rows(
    model: SavedModel, recording: Recording, decisions: list[Decision], window: float, settings: DecisionSettings
) -> Predictions:
    times = np.array([one.time for one in decisions])
    columns = {
        name: np.full(len(times), value) for name, value in (recording.ids | {"fold": 0, "block": NO_BLOCK}).items()
    }
    columns |= {"trial": np.round((times - window) / settings.step).astype(int) + 1, "time": times}
    if decisions[0].idle is not None:
        columns["idle"] = np.array([one.idle for one in decisions]).round(DECIMALS)
    columns["command"] = np.array([one.command or "" for one in decisions])
    probabilities = np.array([list(one.probabilities.values()) for one in decisions]).round(DECIMALS)
    return Predictions(columns, np.full(len(times), UNLABELLED), probabilities, tuple(model.manifest.classes))
