"""Applies a trained model to new files, and gives one prediction per cue."""

from collections.abc import Sequence, Sized
from dataclasses import replace
from pathlib import Path

import numpy as np

from mibench.core import progress
from mibench.data.trials import UNLABELLED, Trials
from mibench.deployment.reading import as_trials, epoch_at_cues, read_files
from mibench.evaluation.predictions import Predictions
from mibench.runs.saved_model import CALIBRATION_ADVICE, SavedModel

TRAINED_ON = "trained_on"


def predict_files(model: SavedModel, files: Sequence[str | Path], overrides: Sequence[str]) -> Predictions:
    """Return a prediction for each cue in the files, with its onset and its file."""
    parts, origins = [], []
    for recording, is_trained_on, _ in read_files(model, files, overrides):
        cued_recording, epochs = epoch_at_cues(model, recording)
        # The recording's signals are dropped to save memory, since only its ids are still needed.
        parts.append((replace(cued_recording, signals=np.empty(0), spare_eog={}, as_recorded=None), epochs))
        origins.append((epochs.events, recording.source, is_trained_on))
    # All files are predicted together, because an alignment reference covers a person's runs and not just one file.
    trials = as_trials(model, parts)
    warnings = (_alignment_warning(model, trials.take(rows)) for rows in _alignment_groups(model, trials))
    for line in dict.fromkeys(filter(None, warnings)):
        progress.say(line)
    predictions = Predictions.of(trials, model.probabilities(trials), fold=0)
    return with_file_columns(
        replace(predictions, columns=predictions.columns | {"onset": trials.onset.round(4)}), origins
    )


def _alignment_groups(model: SavedModel, trials: Trials) -> list[np.ndarray]:
    """Return the rows of each group of trials that shares an alignment reference."""
    return trials.groups("subject") if model.config.has_running_alignment else trials.groups("subject", "session")


def _alignment_warning(model: SavedModel, trials: Trials) -> str | None:
    """Return a warning if these trials would give a poor alignment reference, being too few or all of one class."""
    is_one_class = len(trials) > 1 and len(set(trials.y.tolist())) == 1 and trials.y[0] != UNLABELLED
    if is_one_class and model.needs_whole_sessions:
        return (
            "This model aligns to each session's own trials. These are all of one class, so alignment removes the "
            f"effect of that class. {CALIBRATION_ADVICE}"
        )
    if is_one_class and model.config.has_running_alignment and not (trials.rest() or model.manifest.calibrations):
        return (
            "The trials are of one class, with no rest between them, so the running reference drifts towards that "
            "class and removes its effect. Give the person's other runs too, or first use `mibench calibrate` on those."
        )
    return model.few_trials_warning(len(trials))


def with_file_columns(predictions: Predictions, parts: Sequence[tuple[Sized, str, bool]]) -> Predictions:
    """Add the column `file`, and also the column `trained_on` if the model was trained on any of the files.

    For each file, `parts` holds its rows, its name, and whether the model was trained on it.
    """
    sizes, sources, trained_on = zip(
        *((len(rows), source, is_trained_on) for rows, source, is_trained_on in parts), strict=True
    )
    columns = {TRAINED_ON: np.repeat(trained_on, sizes)} if any(trained_on) else {}
    return replace(predictions, columns=predictions.columns | columns | {"file": np.repeat(sources, sizes)})
