"""Applies a trained model to new files, once per cue."""

from collections.abc import Sequence, Sized
from dataclasses import replace
from pathlib import Path

import numpy as np

from mibench.core import progress
from mibench.data.trials import UNLABELLED, Trials
from mibench.deployment.reading import as_trials, cued_cut, read_files
from mibench.deployment.saved import TO_CALIBRATE, SavedModel
from mibench.evaluation.predictions import Predictions

TRAINED_ON = "trained_on"


def predict_files(model: SavedModel, files: Sequence[str | Path], overrides: Sequence[str]) -> Predictions:
    parts, origins = [], []
    for recording, is_seen, _ in read_files(model, files, overrides):
        understood, part = cued_cut(model, recording)
        parts.append((replace(understood, signals=np.empty(0), spare_eog={}), part))  # only its ids are still needed
        origins.append((part.events, recording.source, is_seen))
    # All files at once, because alignment works over a person's runs and not over one file.
    trials = as_trials(model, parts)
    for line in dict.fromkeys(filter(None, (_doubt(model, trials.take(rows)) for rows in _references(model, trials)))):
        progress.say(line)
    predictions = Predictions.of(trials, model.probabilities(trials), fold=0)
    return with_files(replace(predictions, columns=predictions.columns | {"onset": trials.onset.round(4)}), origins)


def _references(model: SavedModel, trials: Trials) -> list[np.ndarray]:
    """The rows from which each reference is taken."""
    return trials.groups("subject") if model.config.has_running_alignment else trials.groups("subject", "session")


def _doubt(model: SavedModel, own: Trials) -> str | None:
    is_one_class = len(own) > 1 and len(set(own.y.tolist())) == 1 and own.y[0] != UNLABELLED
    if is_one_class and model.needs_sessions:
        return (
            f"This model aligns to each session's own trials, which takes out the class if there is one. {TO_CALIBRATE}"
        )
    if is_one_class and model.config.has_running_alignment and not (own.rest() or model.manifest.calibrations):
        return (
            "The trials are of one class, with no rest between them, so the running reference slowly takes that class "
            "for the person's normal state. Give their other runs too, or first use `mibench calibrate` on those."
        )
    return model.poor_reference(len(own))


def with_files(predictions: Predictions, parts: Sequence[tuple[Sized, str, bool]]) -> Predictions:
    """Add each row's file, and if the model was trained on any of the files, on which."""
    sizes, sources, seen = zip(*((len(rows), source, is_seen) for rows, source, is_seen in parts), strict=True)
    columns = {TRAINED_ON: np.repeat(seen, sizes)} if any(seen) else {}
    return replace(predictions, columns=predictions.columns | columns | {"file": np.repeat(sources, sizes)})
