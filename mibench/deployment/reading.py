"""Reads a user's files for a saved model: its channels, its classes and its trials."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mibench.config.composing import compose
from mibench.config.overrides import parse
from mibench.core import progress, shell
from mibench.core.components import Component
from mibench.core.errors import InputError, listing
from mibench.core.hashing import digest, file_digest
from mibench.data.dataset import natural_key
from mibench.data.eegmmi import label_by_file_name
from mibench.data.electrodes.names import find_channels
from mibench.data.paths.classes import as_trials_of
from mibench.data.recording import LONG_SECONDS, Recording
from mibench.data.trials import UNLABELLED, Trials
from mibench.deployment.saved import SavedModel
from mibench.preprocessing.epoching import Cut, cut, with_rest

_READING_KEYS = ("events", "signals", "sfreq", "unit", "channel_names", "axes", "epoch_start")


class ReadFile(NamedTuple):
    recording: Recording
    is_seen: bool  # whether the model was trained on its file, under whatever name
    sha256: str


def typed_dataset(overrides: Sequence[str]) -> tuple[set[str], Component]:
    """The keys that were typed, and `dataset=recordings` with them."""
    typed = {parse(text).key_or_group for text in overrides}
    if stray := [key for key in typed if not key.startswith("dataset.") or key in ("dataset.root", "dataset.channels")]:
        raise InputError(f"A saved model takes only dataset.* keys that say how to read a file, not {listing(stray)}.")
    return typed, compose(["dataset=recordings", *overrides]).dataset


def _dataset_of(model: SavedModel, path: Path, overrides: Sequence[str]) -> Component:
    """How to read a file: as typed, else as the training files were read if it is of their kind."""
    (typed, dataset), trained_on = typed_dataset(overrides), model.config.dataset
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


def read_files(model: SavedModel, files: Sequence[str | Path], overrides: Sequence[str]) -> Iterator[ReadFile]:
    paths = [Path(file) for file in files]
    if not paths:
        raise InputError("Name at least one recording.")
    for path in paths:
        if not path.exists():
            raise InputError(f"{path} does not exist. Give the path of a recording.")
    for done, path in enumerate(paths):
        progress.status("Reading recordings", done, len(paths))
        dataset = _dataset_of(model, path, overrides).build()
        inventory = dataset.inventory()
        for recording in (one.for_span(_span_start(model, one)) for one in dataset.recordings()):
            channel_rows(model, recording.ch_names, recording.source)
            for note in (*recording.notes, *(doubt.text for doubt in recording.doubts)):
                progress.say(f"{recording.source}: {note}")
            name = inventory.signal_file(recording.source)
            sha256 = file_digest(inventory.files[name]) if name else digest(recording.signals)
            labelled = recording if recording.cues else label_by_file_name(recording, tuple(model.manifest.classes))
            yield ReadFile(labelled, sha256 in model.manifest.trained_hashes, sha256)
        for note in dataset.remarks().notes:
            progress.say(note)


def _span_start(model: SavedModel, recording: Recording) -> float:
    """A model that release 1 trained on a user's files lacks the key below, and counts from a trial's start."""
    trained_on, tmin = model.config.dataset, model.manifest.input.tmin
    is_older = trained_on.class_name == "Recordings" and "drop_artifacts" not in trained_on.settings
    return max(tmin, recording.moved_cues) if is_older else tmin


def channel_rows(model: SavedModel, ch_names: Sequence[str], source: str) -> list[int]:
    """Where the model's channels stand among those of `source`."""
    picks, missing = find_channels(model.manifest.input.ch_names, ch_names)
    if not missing:
        return picks
    shared = ",".join(ch_names[pick] for pick in picks)
    advice = (
        f"Train on the channels that both have: add {shell.word(f'dataset.channels=[{shared}]')} to `mibench train`."
        if shared
        else f"It has {listing(ch_names)}. Name its channels with dataset.channel_names=[...], "
        "or train on these with dataset.channels=[...]."
    )
    raise InputError(f"{source} lacks the model's channel {listing(missing)}. {advice}")


def is_lone_trial(recording: Recording) -> bool:
    return not (recording.events or recording.is_epoched) and recording.seconds < LONG_SECONDS


def cued_cut(model: SavedModel, recording: Recording) -> tuple[Recording, Cut]:
    """A recording's trials, and the recording as it was understood."""
    if is_lone_trial(recording):
        progress.say(f"{recording.source}: it is short and has no events, so it is taken as one trial.")
        recording = as_trials_of(recording, "", None, model.config.dataset.settings.get("epoch_start"))
    cues = recording.cues or (list(recording.events) if recording.is_epoched else [])
    if not cues:
        events = listing(f"{name} ({n})" for name, n in Counter(event.name for event in recording.events).items())
        example = ",".join(f"{name}:[CODE]" for name in model.manifest.classes)
        cued = shell.word(f"dataset.classes={{{example}}}")
        raise InputError(
            f"{recording.source} has no cue of the model's classes (its events: {events or 'none'}). Say which events "
            f"are cues with {cued}, or add --sliding for a recording without cues."
        )
    part = cut(recording, model.pipeline.preprocessing, model.manifest.input, cues)
    if not part.events:
        raise InputError(f"No trial of {recording.source} can be used: the first {part.dropped[0][1]}.")
    for reason in dict.fromkeys(reason for _, reason in part.dropped):
        numbers = [number for number, why in part.dropped if why == reason]
        progress.say(f"{recording.source}: no prediction for cue {listing(numbers)}, which {reason}.")
    return recording, part


def _place(recording: Recording) -> list[object]:
    return [natural_key(name) for name in recording.ids.values()]


def in_recorded_order(found: Iterable[ReadFile]) -> list[ReadFile]:
    """By subject, session and run, and as given where the names do not tell."""
    return sorted(found, key=lambda one: _place(one.recording))


def as_trials(model: SavedModel, parts: Sequence[tuple[Recording, Cut]]) -> Trials:
    """The rows are in the order given, and their tracks in that of `in_recorded_order`."""
    sizes, classes = [len(part.events) for _, part in parts], model.manifest.classes
    events = [event for _, part in parts for event in part.events]
    ranks = np.argsort(sorted(range(len(parts)), key=lambda number: _place(parts[number][0])))
    trials = model.trials(
        np.concatenate([part.signals for _, part in parts]),
        [classes.index(event.label) if event.label else UNLABELLED for event in events],
        trial=np.concatenate([part.numbers for _, part in parts]),
        onset=[event.onset for event in events],
        track=np.argsort(np.argsort(np.repeat(ranks, sizes), kind="stable")),
        in_order=np.repeat([recording.in_order for recording, _ in parts], sizes),
        **{role: np.repeat([recording.ids[role] for recording, _ in parts], sizes) for role in parts[0][0].ids},
    )
    has_rest = [one for _, part in parts for one in part.has_rest]
    return with_rest(trials, np.concatenate([part.rest for _, part in parts]), has_rest)
