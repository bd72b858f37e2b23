"""Applies a trained model to new files, and gives one prediction per cue."""

import time
from collections.abc import Sequence, Sized
from dataclasses import replace
from pathlib import Path

import numpy as np

from mibench.core import progress
from mibench.core.errors import listing
from mibench.data.trials import UNLABELLED, Trials
from mibench.deployment.cued_trials import CuedTrials
from mibench.deployment.reading import epoch_at_cues, read_files
from mibench.deployment.scoring import Score, score_trials
from mibench.evaluation.predictions import Predictions
from mibench.runs.saved_model import CALIBRATION_ADVICE, SavedModel

TRAINED_ON = "trained_on"


def predict_files(
    model: SavedModel, files: Sequence[str | Path], overrides: Sequence[str], command: str
) -> tuple[Predictions, Score | None]:
    """Return a prediction for each cue in the files, with its onset and its file, and their score if they have one."""
    cued = CuedTrials(model)
    for loaded in read_files(model, files, overrides):
        cued.add(loaded, *epoch_at_cues(model, loaded.recording))
    # All files are predicted together, because an alignment reference covers a person's runs and not just one file.
    trials, started = cued.trials, time.perf_counter()
    warnings = (_alignment_warning(model, trials.take(rows)) for rows in _alignment_groups(model, trials))
    for line in dict.fromkeys(filter(None, warnings)):
        progress.say(line)
    probabilities = model.probabilities(trials)
    score = score_trials(cued, probabilities, command=command, sliding=False, seconds=time.perf_counter() - started)
    predictions = Predictions.of(trials, probabilities, fold=0)
    predictions = replace(predictions, columns=predictions.columns | {"onset": trials.onset.round(4)})
    parts = zip(cued.parts, cued.per_recording(cued.is_trained_on), strict=True)
    origins = [(epochs.events, one.recording.source, is_trained_on) for (one, epochs), is_trained_on in parts]
    return with_file_columns(predictions, origins), score


def trained_on_warning(predictions: Predictions) -> str | None:
    """Return a sentence that names the files that the model was trained on, if there are any."""
    if (is_trained_on := predictions.columns.get(TRAINED_ON)) is None:
        return None
    names = listing(dict.fromkeys(predictions.columns["file"][is_trained_on].tolist()), 5)
    return (
        f"The model was trained on {names}, in this or another form. Those predictions say nothing about new trials, "
        "so they are not scored."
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
