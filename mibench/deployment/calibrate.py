"""Adapts a saved model to one person's recordings, and estimates the resulting accuracy by cross-validation."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import msgspec
import numpy as np

from mibench.config.overrides import command_line
from mibench.core import progress
from mibench.core.errors import InputError, counted, listing
from mibench.core.hashing import digest
from mibench.core.records import COMPLETE, timestamp
from mibench.core.threads import limited_threads
from mibench.core.users_code import all_versions
from mibench.core.versions import record_code_version
from mibench.data.blocks import in_arrival_order, tied_to_previous
from mibench.data.eegmmi import advice_on_other_task
from mibench.data.recording import Event, Recording
from mibench.data.trials import UNLABELLED, Trials
from mibench.deployment.cued_trials import CuedTrials
from mibench.deployment.reading import (
    LoadedRecording,
    epoch_at_cues,
    in_recorded_order,
    is_single_trial,
    read_files,
)
from mibench.evaluation.judge.judging import judge
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.protocols import Fold
from mibench.evaluation.result import Caveat
from mibench.evaluation.summary import full_metrics
from mibench.models.base import FitContext
from mibench.models.calibration import calibrate_and_fix_references
from mibench.preprocessing.alignment import FEWEST_FOR_A_REFERENCE
from mibench.preprocessing.epoching import cut
from mibench.runs.folders import claimed, earlier_record, folder_name
from mibench.runs.saved_model import MANIFEST, CalibrationRecord, HeldOutScore, SavedModel, open_model, save_model

_FOLDS = 5
_FEWEST_TO_SCORE = 10  # With fewer labelled trials, no held-out score is computed.


def calibrate_model(
    model: SavedModel, files: Sequence[str | Path], overrides: Sequence[str], folder: Path | None
) -> SavedModel:
    """Calibrate a copy of `model`, save it to `folder` or to a new folder under `models/`, and return it.

    In this module, `own` are the person's cued trials, and `uncued` are segments of their recordings without cues.
    """
    loaded = _check_and_number_runs(in_recorded_order(read_files(model, files, overrides)))
    fingerprint = digest(model.manifest.state_sha256, [one.sha256 for one in loaded], overrides, record_code_version())
    folder = folder or Path("models", f"{folder_name(model.path.name)}-calibrated-{fingerprint[:8]}")
    earlier_record(folder, MANIFEST, fingerprint)

    cued = _cued_trials(model, [one for one in loaded if _has_trials(one.recording)])
    own = cued.placed if cued.parts else None
    uncued = _uncued_segments(model, [one.recording for one in loaded if not _has_trials(one.recording)])
    notes = _check_enough_data(model, own, uncued)
    learns_labels = own is not None and own.has_all_classes
    n_labelled = int((own.y != UNLABELLED).sum()) if own is not None and learns_labels else 0
    held_out = _cross_validate(model, cued, uncued) if n_labelled >= _FEWEST_TO_SCORE else None
    if learns_labels and not held_out:
        notes.append(f"There is no score: that takes {_FEWEST_TO_SCORE} labelled trials, in more than one block.")
    progress.status("Calibrating")
    fitted = model.copy()
    _calibrate_in_place(fitted, own, uncued)

    learned_hashes = [one.sha256 for one, _ in cued.parts if learns_labels and one.recording.cues]
    trained_trials = model.trained_trials
    if n_labelled:
        trained_trials = cued.as_trained_trials(np.flatnonzero(cued.trials.y != UNLABELLED)).joined(trained_trials)
    calibrated = CalibrationRecord(
        of=model.manifest.state_sha256,
        files={one.sha256: one.recording.source for one in loaded},
        n_labelled=n_labelled,
        seconds=sum(len(part) * part.n_times / part.sfreq for part in filter(None, (own, uncued))),
        notes=notes,
        held_out=held_out,
    )
    manifest = msgspec.structs.replace(
        model.manifest,
        name=f"{model.manifest.name.removesuffix(', calibrated')}, calibrated",
        fingerprint=fingerprint,
        command=command_line("calibrate", [str(model.path), *map(str, files), *overrides]),
        time=timestamp(),
        versions=all_versions(model.manifest.users_code),
        trained_files=[*model.manifest.trained_hashes, *learned_hashes],
        calibrations=[*model.manifest.calibrations, calibrated],
    )
    with claimed(folder):
        if (earlier_record(folder, MANIFEST, fingerprint) or {}).get("status") != COMPLETE:
            save_model(folder, manifest, fitted.config, fitted.state(), trained_trials)
    return open_model(folder, trust=True)


def _check_and_number_runs(loaded: list[LoadedRecording]) -> list[LoadedRecording]:
    """Check that the recordings are one person's and that none is given twice, and number their runs in order.

    The runs are renumbered because files that are named one by one may all be run 1.
    """
    if len(subjects := list(dict.fromkeys(one.recording.subject for one in loaded))) > 1:
        raise InputError(
            f"calibrate takes one person's files, but their names give {len(subjects)} subjects: "
            f"{listing(subjects)}. Give one person's files, or choose with dataset.subjects={subjects[0]}. "
            "If they are one person's, say what the names mean with dataset.pattern."
        )
    source_of_signal: dict[str, str] = {}
    for recording, *_ in loaded:
        if (signal := digest(recording.signals)) in source_of_signal:
            raise _given_twice(source_of_signal[signal], recording.source)
        source_of_signal[signal] = recording.source
    return [one._replace(recording=replace(one.recording, run=str(number))) for number, one in enumerate(loaded, 1)]


def _has_trials(recording: Recording) -> bool:
    return bool(recording.cues) or recording.is_epoched or is_single_trial(recording)


def _has_reference(model: SavedModel) -> bool:
    return model.config.has_running_alignment or model.config.aligns_sessions


def _cued_trials(model: SavedModel, loaded: list[LoadedRecording]) -> CuedTrials:
    cued = CuedTrials(model)
    for one in loaded:
        cued.add(one, *epoch_at_cues(model, one.recording))
    if loaded and cued.copies:
        raise _given_twice(*cued.copies[0][:2])
    return cued


def _given_twice(first: str, second: str) -> InputError:
    return InputError(
        f"{second} has the same signal as {first}, so the same trials would be used for both fitting and testing. "
        "Give each recording once."
    )


def _uncued_segments(model: SavedModel, recordings: list[Recording]) -> Trials | None:
    """Cut recordings without cues into consecutive segments. Return None if there is no whole segment."""
    trial_format, segments = replace(model.manifest.input, tmin=0.0, n_times=model.segment_samples), []
    use = "it sets only the reference" if _has_reference(model) else "it is not used"
    for recording in recordings:
        line = f"{recording.source}: it has no cues, so {use}."
        if advice := advice_on_other_task(recording.source, model.manifest.classes):
            line += f" {advice}"
        elif events := listing(dict.fromkeys(event.name for event in recording.events), 6):
            line += f" If some of its events are cues ({events}), say which with dataset.classes."
        progress.say(line)
        starts = np.arange(0, recording.seconds - trial_format.tmax + 1e-6, trial_format.tmax)
        cues = tuple(Event(start, "segment") for start in starts.tolist())
        cleaned = replace(model.signal_steps(recording), events=cues)
        segments.append(cut(cleaned, model.pipeline.preprocessing, trial_format, cues).signals)
    return model.trials(np.concatenate(segments)) or None if segments else None


def _check_enough_data(model: SavedModel, own: Trials | None, uncued: Trials | None) -> list[str]:
    """Refuse files from which this model can learn nothing. Return a note if their labels cannot be used."""
    classes, labels = model.manifest.classes, set(own.y.tolist() if own else ()) - {UNLABELLED}
    missing_classes = [name for label, name in enumerate(classes) if label not in labels]
    cause = f"no cue of class {listing(missing_classes)}" if labels else "no cue of the model's classes"
    count = sum(map(len, filter(None, (own, uncued))))
    if missing_classes and not (count and _has_reference(model)):
        raise InputError(
            f"The files have {cause}, and this model has no reference that they could set. Add labelled trials of "
            "each class (dataset.classes says which events they are), or train with experiment=bci."
        )
    if model.config.aligns_sessions and (count < FEWEST_FOR_A_REFERENCE or (len(labels) == 1 and not uncued)):
        raise InputError(
            f"This model's reference takes at least {FEWEST_FOR_A_REFERENCE} trials, of all its classes, or as much "
            f"signal without cues. The files give {counted(count, 'trial')}"
            f"{f', with {cause}' if missing_classes else ''}. Add recordings."
        )
    return (
        [f"The files have {cause}, so only the reference was fitted, and there is no score."] if missing_classes else []
    )


def _calibrate_in_place(model: SavedModel, own: Trials | None, uncued: Trials | None) -> None:
    context = FitContext(model.config.seed)
    with limited_threads(1):
        calibrate_and_fix_references(model.pipeline, own, uncued, context)
        if model.continuous:
            model.continuous.calibrate(own, uncued, context)


def _chronological_folds(own: Trials) -> list[Fold]:
    """Split the labelled trials into at most `_FOLDS` folds, each of which tests on consecutive trials.

    Trials that share samples or belong to one block stay in the same fold.
    """
    ordered = in_arrival_order(own, np.flatnonzero(own.y != UNLABELLED))
    possible_boundaries = np.flatnonzero(~tied_to_previous(own, ordered))
    even_boundaries = np.arange(1, _FOLDS) * len(ordered) / _FOLDS
    boundaries = np.setdiff1d(
        possible_boundaries[np.abs(possible_boundaries - even_boundaries[:, None]).argmin(axis=1)], 0
    )
    return [Fold(np.setdiff1d(ordered, test), test[:0], np.sort(test)) for test in np.split(ordered, boundaries)]


def _cross_validate(model: SavedModel, cued: CuedTrials, uncued: Trials | None) -> HeldOutScore | None:
    """Score the calibration: predict each fold's trials after calibrating on the other trials.

    The score includes the accuracy of `model` itself on the same trials. Return None if the trials cannot be split into
    two folds.
    """
    own = cued.placed
    folds, unlabelled, parts = _chronological_folds(own), np.flatnonzero(own.y == UNLABELLED), []
    if len(folds) < 2:
        return None
    with limited_threads(1):
        for number, fold in enumerate(folds, 1):
            progress.status("Scoring on held-out trials", number - 1, len(folds))
            pipeline, test = model.copy().pipeline, own.take(fold.test)
            calibrate_and_fix_references(
                pipeline, own.take(np.union1d(fold.train, unlabelled)), uncued, FitContext(model.config.seed)
            )
            parts.append(Predictions.of(test, pipeline.predict(test).trials, number))
    labelled = np.flatnonzero(own.y != UNLABELLED)
    was_correct = model.probabilities(own)[labelled].argmax(axis=1) == own.y[labelled]
    labelled_folds = [Fold(*(np.searchsorted(labelled, side) for side in fold.sides)) for fold in folds]
    judgement = judge(model.config, own.take(labelled), labelled_folds, cued.facts.take(labelled))
    predictions = Predictions.concatenate(parts)
    caveats = judgement.with_score(predictions).caveats
    if names := cued.trained_files:
        text = f"The model was trained on {names}, in this or another form, so those trials are not held out."
        text += " Give other files."
        caveats.insert(0, Caveat("trained_on", "invalid", text))
    if not all(own.take(fold.train).has_all_classes for fold in folds):
        text = (
            "The classes come in so few blocks that some were tested with no label learned. The new model has learned "
            "them all, and may have learned when each was recorded. Record the classes in a random order."
        )
        caveats.insert(0, Caveat("block_calibration", "invalid", text))
    metrics = full_metrics(predictions)
    return HeldOutScore(
        metrics=metrics,
        n_folds=len(folds),
        chance=judgement.chance,
        beats_chance=metrics.accuracy_low > judgement.chance and not any(one.is_invalid for one in caveats),
        accuracy_before=float(was_correct.mean()),
        caveats=caveats,
        model_caveats=cued.training_caveats,
    )
