"""Scores and judges what `mibench predict` has predicted, and stores the score as a run that `compare` can rank."""

import os
import uuid
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from msgspec import structs

from mibench.config.schema import CONFIG, Config
from mibench.core import progress
from mibench.core.components import Component
from mibench.core.errors import InputError
from mibench.core.hashing import digest
from mibench.core.records import COMPLETE, FORMAT_VERSION, read_versioned, timestamp, write_record
from mibench.core.threads import limited_threads
from mibench.core.users_code import all_versions
from mibench.data.dataset import natural_key
from mibench.data.recording import SIMULATED_NOTE
from mibench.data.trials import UNLABELLED, Dropped
from mibench.deployment.cued_trials import CuedTrials
from mibench.evaluation.judge.judging import Judgement, judge_new_trials
from mibench.evaluation.prediction_only import PredictionOnly
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.result import FoldMetrics, Result, SplitFacts, mark_of, with_mark
from mibench.evaluation.stored import PAGE, PREDICTIONS, RESULT
from mibench.evaluation.summary import scores_of, subset_fields
from mibench.runs.folders import LOCK, claimed
from mibench.tracking.receipts import RECEIPT


@dataclass(frozen=True)
class Score:
    """The three files of a run's folder, for the labelled trials that the model was not trained on."""

    result: Result
    config: Config
    predictions: Predictions


def score_trials(
    cued: CuedTrials, probabilities: np.ndarray, *, command: str, sliding: bool, seconds: float
) -> Score | None:
    """Score the trials, or return None if none can be. A trial whose `probabilities` are NaN was not predicted."""
    is_scored = (cued.trials.y != UNLABELLED) & ~cued.is_trained_on & np.isfinite(probabilities).all(axis=1)
    notes = []
    if names := cued.trained_files:
        notes.append(f"Not scored, because the model was trained on them: {names}.")
    for first, second, rows in cued.copies:
        if is_scored[rows].any():
            notes.append(f"{second} is the same recording as {first}, so it is not scored again.")
            progress.say(notes[-1])
    if not len(rows := np.flatnonzero(is_scored & ~cued.is_repeat)):
        return None
    model, trials = cued.model, cued.placed.take(rows)
    if own := list(model.config.own_metrics):
        notes.append(f"The score has only the built-in metrics, and not the model's own: {', '.join(own)}.")
        progress.say(notes[-1])
    predictions = Predictions.of(trials, probabilities[rows], fold=0)
    with limited_threads(1):
        judgement = judge_new_trials(model.manifest, model.config, trials, cued.facts.take(rows))
    judgement = judgement.with_caveats(cued.training_caveats).with_score(predictions)
    judgement.notes += notes
    name = f"saved model {model.path.absolute().name}{', sliding' * sliding}"
    return Score(_result(cued, predictions, judgement, name, command, seconds), _config(cued, sliding), predictions)


def _config(cued: CuedTrials, sliding: bool) -> Config:
    """Return the model's configuration, with the dataset and the protocol of this prediction."""
    datasets = [one.dataset for one, _ in cued.parts]
    roots = {Path(one.settings["root"]).absolute() for one in datasets}
    root = os.path.commonpath(roots) if len({one.anchor for one in roots}) == 1 else None
    return replace(
        cued.model.config,
        dataset=datasets[0].with_settings(root=root),
        protocol=Component(f"{PredictionOnly.__module__}.{PredictionOnly.__name__}", {"sliding": sliding}),
        choices=cued.model.config.choices | {"dataset": "recordings", "protocol": f"predict{' --sliding' * sliding}"},
        metrics=None,
    )


def _result(
    cued: CuedTrials, predictions: Predictions, judgement: Judgement, name: str, command: str, seconds: float
) -> Result:
    manifest, caveats, scores = cued.model.manifest, judgement.caveats, scores_of(predictions)
    files: dict[str, str] = {}
    of_paths = {id(one.files): one.files for one, _ in cued.parts}.values()  # A folder's recordings share theirs.
    for file, sha256 in dict.fromkeys(item for hashes in of_paths for item in hashes.items()):
        files[file if file not in files else f"{file} ({len(files) + 1})"] = sha256
    data = structs.replace(
        manifest.data,
        dataset="recordings",
        simulated=any(SIMULATED_NOTE in note for one, _ in cued.parts for note in one.recording.notes),
        subjects=sorted(scores["subjects"], key=natural_key),
        dataset_hash=digest(files),
        trials_hash=cued.trials.digest(),
        files=files,
        members=[],
    )
    fold = FoldMetrics(
        **subset_fields(predictions), validation_accuracy=manifest.validation.accuracy, seconds=seconds, details={}
    )
    return Result(
        **scores,
        format_version=FORMAT_VERSION,
        status=COMPLETE,
        id=uuid.uuid4().hex,
        name=with_mark(name, mark_of(caveats)),
        fingerprint=digest(manifest.state_sha256, data.trials_hash, command),
        command=command,
        time=timestamp(),
        caveats=caveats,
        leaky=bool(mark_of(caveats)),
        uses_unlabelled_test_signal=manifest.uses_unlabelled_test_signal,
        warnings=[caveat.text for caveat in caveats],
        notes=judgement.notes,
        dropped=[
            Dropped(**one.recording.ids, trial=number, file=one.recording.source, reason=reason)
            for one, epochs in cued.parts
            for number, reason in epochs.dropped
        ],
        classes=manifest.classes,
        n_subjects=len(data.subjects),
        data=data,
        versions=all_versions(manifest.users_code),
        users_code=manifest.users_code,
        split=SplitFacts(validation_share=0, validation_units=[]),
        gaze_accuracy=judgement.gaze_accuracy,
        recorded_gaze_accuracy=judgement.recorded_gaze_accuracy,
        swept={},
        published={},
        chance=judgement.chance,
        validation=manifest.validation,
        folds={"0": fold},
        n_parameters=manifest.n_parameters,
        seconds=seconds,
        splits_hash=digest(predictions.trial_ids()),
        model_sha256=manifest.state_sha256,
    )


def check_can_store(folder: Path) -> None:
    """Refuse a folder for the score that holds anything but an earlier score."""
    if (folder / RESULT).is_file() and read_versioned(folder / RESULT).get("model_sha256"):
        return
    if folder.exists() and (folder.is_file() or any(not path.name.startswith(".") for path in folder.iterdir())):
        raise InputError(f"{folder} exists, and `mibench predict` did not write it. Choose another --output.")


def store_score(score: Score | None, folder: Path) -> None:
    """Write the score's folder. Without a score, remove that of the predictions that were replaced."""
    if not (score or folder.exists()):
        return
    with claimed(folder):
        # The record is removed last and written first, so that an interrupted command leaves a folder that it knows.
        for name in (PREDICTIONS, CONFIG, PAGE, RECEIPT, RESULT):
            (folder / name).unlink(missing_ok=True)
        if score:
            write_record(folder / RESULT, score.result)
            score.config.write(folder)
            score.predictions.write(folder / PREDICTIONS)
    if not score:
        with suppress(OSError):
            (folder / LOCK).unlink(missing_ok=True)
            folder.rmdir()
