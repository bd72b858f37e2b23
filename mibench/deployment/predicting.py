"""Applies a trained model to new files: once per cue, or causally along a recording."""

import functools
import math
import shlex
from collections import Counter
from collections.abc import Iterator, Sequence, Sized
from dataclasses import replace
from pathlib import Path

import numpy as np

from mibench.config.composing import compose
from mibench.config.overrides import parse
from mibench.core import progress
from mibench.core.components import Component
from mibench.core.errors import InputError, listing
from mibench.core.hashing import file_digest
from mibench.data.channels import find_channels
from mibench.data.eegmmi import label_by_file_name
from mibench.data.path_classes import as_trials_of
from mibench.data.recording import Event, Recording
from mibench.data.survey import LONG_SECONDS
from mibench.data.trials import UNLABELLED, Trials
from mibench.deployment.saved import SavedModel
from mibench.evaluation.predictions import Predictions
from mibench.preprocessing.epoching import cut

TRAINED_ON = "trained_on"
DEFAULT_STEP = 0.25  # seconds
_HISTORY_SECONDS = 8.0  # of past signal given to the filters, so that they have settled
_STEPS_AT_ONCE = 256
_READING_KEYS = ("events", "signals", "sfreq", "unit", "channel_names", "axes", "epoch_start")


def predict_files(
    model: SavedModel, files: Sequence[str | Path], overrides: Sequence[str], step: float | None
) -> Predictions:
    """One row per cue, or with `step` one row every so many seconds."""
    if not files:
        raise InputError("Name at least one recording to predict on.")
    sfreq = model.manifest.input.sfreq
    if step is not None and not (math.isfinite(step) and step * sfreq >= 1):
        raise InputError(f"--step {step} must be at least one sample, {1 / sfreq:g} s.")
    if step is not None and model.manifest.uses_unlabelled_test_signal:
        raise InputError(
            "This model aligns or normalises over a whole recording, which a causal prediction cannot see. "
            "Predict per cue, or train without preprocessing.align and preprocessing.normalise=recording."
        )
    recordings = _read_all(model, [Path(file) for file in files], overrides)
    if step is not None:
        slid = [(_sliding(model, recording, step), recording.source, seen) for recording, seen in recordings]
        return _with_files(Predictions.concatenate([part for part, *_ in slid]), slid)
    parts = [(_cued(model, recording), recording.source, seen) for recording, seen in recordings]
    # All files at once, because alignment works over a subject's session and not over one file.
    trials = functools.reduce(Trials.join, [part for part, *_ in parts])
    if model.manifest.uses_unlabelled_test_signal and min(map(len, trials.groups("subject", "session"))) < 10:
        progress.say("This model aligns to each session's own trials, and fewer than 10 make a poor reference.")
    return _with_files(_rows(model, trials, onset=trials.onset.round(4)), parts)


def _with_files(predictions: Predictions, parts: Sequence[tuple[Sized, str, bool]]) -> Predictions:
    """Add each row's file, and if the model was trained on any of the files, on which."""
    sizes, sources, seen = zip(*((len(rows), source, is_seen) for rows, source, is_seen in parts), strict=True)
    columns = {TRAINED_ON: np.repeat(seen, sizes)} if any(seen) else {}
    return replace(predictions, columns=predictions.columns | columns | {"file": np.repeat(sources, sizes)})


def _rows(model: SavedModel, trials: Trials, **columns: np.ndarray) -> Predictions:
    predictions = Predictions.of(trials, model.probabilities(trials), fold=0)
    return replace(predictions, columns=predictions.columns | columns)


def _dataset_of(model: SavedModel, path: Path, overrides: Sequence[str]) -> Component:
    """How to read a file: as typed, else as the training files were read if it is of their kind."""
    typed = {parse(text).key_or_group for text in overrides}
    if stray := [key for key in typed if not key.startswith("dataset.") or key in ("dataset.root", "dataset.channels")]:
        raise InputError(f"predict takes only dataset.* keys that say how to read a file, not {listing(stray)}.")
    dataset, trained_on = compose(["dataset=recordings", *overrides]).dataset, model.config.dataset
    settings, classes = dict(dataset.settings), model.manifest.classes
    if trained_on.target == dataset.target:
        kinds = {Path(name).suffix.lower() for name in model.manifest.data.files}
        for key in ("classes", *(_READING_KEYS if path.is_dir() or path.suffix.lower() in kinds else ())):
            if f"dataset.{key}" not in typed and trained_on.settings.get(key) is not None:
                settings[key] = trained_on.settings[key]
                if key != "classes":
                    progress.say(f"{path.name}: read with dataset.{key}={settings[key]}, as in training.")
    settings["classes"] = settings["classes"] or list(classes)
    if unknown := [name for name in map(str, settings["classes"]) if name not in classes]:
        raise InputError(f"dataset.classes names {listing(unknown)}; the model's classes are {listing(classes)}.")
    return Component(dataset.target, settings | {"root": str(path), "channels": list(model.manifest.input.ch_names)})


def _read_all(model: SavedModel, paths: Sequence[Path], overrides: Sequence[str]) -> Iterator[tuple[Recording, bool]]:
    """Each recording, and whether the model was trained on its file, under whatever name."""
    for path in paths:
        if not path.exists():
            raise InputError(f"{path} does not exist. Give the path of a recording.")
    for done, path in enumerate(paths):
        progress.status("Predicting", done, len(paths))
        dataset = _dataset_of(model, path, overrides).build()
        inventory = dataset.inventory()
        for recording in (one.for_span(_span_start(model, one)) for one in dataset.recordings()):
            _require_channels(model, recording)
            for note in (*recording.notes, *(doubt.text for doubt in recording.doubts)):
                progress.say(f"{recording.source}: {note}")
            name = inventory.signal_file(recording.source)
            is_seen = name is not None and model.manifest.was_trained_on(file_digest(inventory.files[name]))
            yield recording if recording.cues else label_by_file_name(recording, tuple(model.manifest.classes)), is_seen
        for note in dataset.remarks().notes:
            progress.say(note)


def _span_start(model: SavedModel, recording: Recording) -> float:
    """A model that release 1 trained on a user's files lacks the key below, and counts from a trial's start."""
    trained_on, tmin = model.config.dataset, model.manifest.input.tmin
    is_older = trained_on.class_name == "Recordings" and "drop_artifacts" not in trained_on.settings
    return max(tmin, recording.moved_cues) if is_older else tmin


def _require_channels(model: SavedModel, recording: Recording) -> None:
    picks, missing = find_channels(model.manifest.input.ch_names, recording.ch_names)
    if not missing:
        return
    shared = ",".join(recording.ch_names[pick] for pick in picks)
    advice = (
        f"Train on the channels that both have: add {shlex.quote(f'dataset.channels=[{shared}]')} to `mibench train`."
        if shared
        else f"It has {listing(recording.ch_names)}. Name its channels with dataset.channel_names=[...], "
        "or train on these with dataset.channels=[...]."
    )
    raise InputError(f"{recording.source} lacks the model's channel {listing(missing)}. {advice}")


def _cued(model: SavedModel, recording: Recording) -> Trials:
    if not (recording.events or recording.is_epoched) and recording.seconds < LONG_SECONDS:
        progress.say(f"{recording.source}: it is short and has no events, so it is taken as one trial.")
        recording = as_trials_of(recording, "", None, model.config.dataset.settings.get("epoch_start"))
    cues = recording.cues or (list(recording.events) if recording.is_epoched else [])
    if not cues:
        events = listing(f"{name} ({n})" for name, n in Counter(event.name for event in recording.events).items())
        example = ",".join(f"{name}:[CODE]" for name in model.manifest.classes)
        raise InputError(
            f"{recording.source} has no cue of the model's classes (its events: {events or 'none'}). Say which events "
            f"are cues with 'dataset.classes={{{example}}}', or add --sliding for a recording without cues."
        )
    part = cut(recording, model.pipeline.recipe, model.manifest.input, cues)
    if not part.events:
        raise InputError(f"No trial of {recording.source} can be used: the first {part.dropped[0][1]}.")
    for reason in dict.fromkeys(reason for _, reason in part.dropped):
        numbers = [number for number, why in part.dropped if why == reason]
        progress.say(f"{recording.source}: no prediction for cue {listing(numbers)}, which {reason}.")
    y = [model.manifest.classes.index(event.label) if event.label else UNLABELLED for event in part.events]
    return model.trials(part.signals, y, trial=part.numbers, onset=[e.onset for e in part.events], **recording.ids)


def _sliding(model: SavedModel, recording: Recording, step: float) -> Predictions:
    """Predict every `step` seconds. A row is resampled and filtered from the samples before its `time` alone."""
    layout, rate = model.manifest.input, recording.sfreq
    # One sample more than the window, because rates need not divide.
    length = math.ceil(layout.n_times * rate / layout.sfreq) + (0 if rate == layout.sfreq else 1)
    if recording.is_epoched or recording.signals.shape[-1] < length:
        raise InputError(
            f"--sliding needs a continuous recording of at least {length / rate:g} s; {recording.source} is not."
        )
    ends = np.round(np.arange(length, recording.signals.shape[-1] + 0.5, step * rate)).astype(int)
    parts = []
    for batch in np.array_split(np.arange(len(ends)), math.ceil(len(ends) / _STEPS_AT_ONCE)):
        windows = {}
        for index in batch:
            past = recording.signals[:, max(0, ends[index] - length - round(_HISTORY_SECONDS * rate)) : ends[index]]
            cue = Event((past.shape[1] - length) / rate - layout.tmin, "step")
            window = cut(replace(recording, signals=past, events=(cue,)), model.pipeline.recipe, layout, [cue])
            if window.events:
                windows[index] = window.signals[0]
        if windows:
            kept = np.array(list(windows))
            trials = model.trials(np.stack(list(windows.values())), trial=kept + 1, **recording.ids)
            parts.append(_rows(model, trials, time=(ends[kept] / rate).round(4)))
    if not parts:
        raise InputError(f"Every step of {recording.source} has missing samples.")
    if skipped := len(ends) - sum(map(len, parts)):
        progress.say(f"{recording.source}: no prediction for {skipped} steps, which have missing samples.")
    return Predictions.concatenate(parts)
