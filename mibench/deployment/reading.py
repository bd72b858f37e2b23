"""Reads a user's files with the channels and classes of a saved model, and cuts them into trials for it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from mibench.config.composing import compose
from mibench.config.overrides import parse
from mibench.core import progress, shell
from mibench.core.components import Component
from mibench.core.errors import InputError, listing
from mibench.core.hashing import digest, file_digest
from mibench.data.cleaning.class_map import ClassMap
from mibench.data.dataset import natural_key
from mibench.data.eegmmi import advice_on_other_task, label_by_file_name
from mibench.data.electrodes.names import find_channels
from mibench.data.folders.folder_contents import walk
from mibench.data.members import is_pool, members_of, pooled_class
from mibench.data.paths.classes import as_trials_of
from mibench.data.people import folder_of
from mibench.data.readers.formats import SUFFIXES
from mibench.data.recording import MIN_BLOCK_SECONDS, Doubt, Recording
from mibench.preprocessing.epoching import Cut, cut
from mibench.runs.saved_model import SavedModel

_READING_KEYS = ("events", "signals", "sfreq", "unit", "channel_names", "axes", "epoch_start")


class LoadedRecording(NamedTuple):
    """A recording, with the SHA-256 of its file (or of its signal, if it has no file of its own)."""

    recording: Recording
    is_trained_on: bool  # Whether the model was trained on this very file, even under another name.
    sha256: str
    files: dict[str, str]  # The SHA-256 of each file of the path that it was read from, by name.
    dataset: Component  # The section that it was read with.
    folder_doubts: tuple[Doubt, ...]


def dataset_from_overrides(overrides: Sequence[str]) -> tuple[set[str], Component]:
    """Return the keys that the overrides set, and the `dataset=recordings` section with the overrides applied."""
    typed = {parse(text).key_or_group for text in overrides}
    if refused := [
        key for key in typed if not key.startswith("dataset.") or key in ("dataset.root", "dataset.channels")
    ]:
        raise InputError(
            f"A saved model takes only dataset.* keys that say how to read a file, not {listing(refused)}."
        )
    return typed, compose(["dataset=recordings", *overrides]).dataset


def _dataset_for_path(model: SavedModel, path: Path, overrides: Sequence[str]) -> Component:
    """Return the dataset section that reads `path`.

    The user's overrides come first. Other keys are taken from the model's training dataset: `classes` always, and the
    `_READING_KEYS` if `path` is a folder or has the suffix of a training file. That applies only to a model that was
    trained with `dataset=recordings`, or on a pool with such a member.
    """
    typed, dataset = dataset_from_overrides(overrides)
    training_dataset, training_suffixes = _training_dataset(model, path, dataset.target)
    settings, classes = dict(dataset.settings), model.manifest.classes
    if training_dataset.target == dataset.target:
        keys = ["classes", *(_READING_KEYS if path.is_dir() or path.suffix.lower() in training_suffixes else ())]
        if training_dataset.settings.get("reader"):
            keys += ["reader"] if _has_files_for_reader(path, training_suffixes) else []
        for key in keys:
            if f"dataset.{key}" not in typed and training_dataset.settings.get(key) is not None:
                settings[key] = training_dataset.settings[key]
                if key != "classes" or is_pool(model.config.dataset):
                    progress.say(f"{path.name}: read with dataset.{key}={settings[key]}, as in training.")
    settings["classes"] = settings.get("classes") or list(classes)
    if unknown := [name for name in map(str, settings["classes"]) if name not in classes]:
        raise InputError(f"dataset.classes names {listing(unknown)}; the model's classes are {listing(classes)}.")
    return Component(dataset.target, settings | {"root": str(path), "channels": list(model.recorded_channels)})


def _training_dataset(model: SavedModel, path: Path, target: str) -> tuple[Component, set[str]]:
    """Return the dataset that the model was trained on, and the suffixes of its files.

    Of a pool, that is the member of class `target` whose folder holds `path`, or else the one with files of its kind.
    If several such members read their files differently, none is chosen.
    """
    pool, files = model.config.dataset, model.manifest.data.files
    suffixes = {
        name: {Path(file).suffix.lower() for file in files if file.startswith(name and f"{name}/")}
        for name in ("", *members_of(pool))
    }
    members = {name: one for name, one in members_of(pool).items() if one.target == target}
    found = {file.suffix.lower() for file in (walk(path) if members and path.is_dir() else [path])}
    holding = [name for name, one in members.items() if path.resolve().is_relative_to(str(folder_of(one)))]
    names = holding or [name for name in members if found & suffixes[name]]
    readings = [_with_classes_of_pool(members[name], model) for name in names]
    if len({str([one.settings.get(key) for key in ("classes", "reader", *_READING_KEYS)]) for one in readings}) != 1:
        return pool, suffixes[""]
    return readings[0], suffixes[names[0]]


def _with_classes_of_pool(member: Component, model: SavedModel) -> Component:
    """Return a pool's member with its events under the model's classes, and without those that the pool left out."""
    pooled = ClassMap(model.config.dataset.settings.get("classes") or model.manifest.classes)
    own = member.settings.get("classes")
    events = defaultdict(list, {name: [name] for name in pooled.names if own is None})
    for name, names in (pooled if own is None else ClassMap(own)).events.items():
        events[pooled_class(pooled, name) or ""] += names
    classes = {name: list(dict.fromkeys(events[name])) for name in pooled.names if events[name]}
    return member.with_settings(classes=None if classes == {name: [name] for name in pooled.names} else classes)


def _has_files_for_reader(path: Path, suffixes: set[str]) -> bool:
    """Return whether a file, or any in a folder, has a suffix of the training files that no built-in reader takes."""
    own = suffixes - set(SUFFIXES) or suffixes
    return any(file.suffix.lower() in own for file in (walk(path) if path.is_dir() else [path]))


def read_files(model: SavedModel, files: Sequence[str | Path], overrides: Sequence[str]) -> Iterator[LoadedRecording]:
    """Yield each recording in the files and folders. One that lacks a channel of the model is refused."""
    paths = [Path(file) for file in files]
    if not paths:
        raise InputError("Name at least one recording.")
    for path in paths:
        if not path.exists():
            raise InputError(f"{path} does not exist. Give the path of a recording.")
    trained = set(model.manifest.trained_hashes)
    for done, path in enumerate(paths):
        progress.status("Reading recordings", done, len(paths))
        dataset = (section := _dataset_for_path(model, path, overrides)).build()
        inventory, remarks = dataset.inventory(), dataset.remarks()
        hashes = {name: file_digest(file) for name, file in inventory.files.items()}
        for recording in (one.for_span(_span_start(model, one)) for one in dataset.recordings()):
            channel_rows(model, recording.ch_names, recording.source)
            for note in (*recording.notes, *(doubt.text for doubt in recording.doubts)):
                progress.say(f"{recording.source}: {note}")
            name = inventory.signal_file(recording.source)
            sha256 = hashes[name] if name else digest(recording.signals)
            labelled = recording if recording.cues else label_by_file_name(recording, tuple(model.manifest.classes))
            yield LoadedRecording(labelled, sha256 in trained, sha256, hashes, section, remarks.doubts)
        for note in remarks.notes:
            progress.say(note)


def _span_start(model: SavedModel, recording: Recording) -> float:
    """Return the `tmin` for `Recording.for_span`, which decides whether time counts from the cue or the trial's start.

    A model that release 569c124 trained on a user's files always counts from the trial's start. It is recognised by
    its lack of the key `dataset.drop_artifacts`.
    """
    training_dataset, tmin = model.config.dataset, model.manifest.input.tmin
    is_from_first_release = (
        training_dataset.class_name == "Recordings" and "drop_artifacts" not in training_dataset.settings
    )
    return max(tmin, recording.cue_delay) if is_from_first_release else tmin


def channel_rows(model: SavedModel, ch_names: Sequence[str], source: str) -> list[int]:
    """Return the index in `ch_names` of each of the model's channels. `source` names the signal in an error."""
    picks, missing = find_channels(model.recorded_channels, ch_names)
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


def is_single_trial(recording: Recording) -> bool:
    """Return whether the recording is continuous, short and without events, and so is taken as one trial."""
    return not (recording.events or recording.is_epoched) and recording.seconds < MIN_BLOCK_SECONDS


def epoch_at_cues(model: SavedModel, recording: Recording) -> tuple[Recording, Cut]:
    """Filter a recording and cut a trial at each cue, and report the cues that are dropped.

    Return the recording and its epochs. A recording that is a single trial is returned in its epoched form.
    """
    if is_single_trial(recording):
        progress.say(f"{recording.source}: it is short and has no events, so it is taken as one trial.")
        recording = as_trials_of(recording, "", None, model.config.dataset.settings.get("epoch_start"))
    has_trials = recording.cues or recording.is_epoched
    recording = model.signal_steps(recording) if has_trials else recording
    for note in recording.notes[len((recording.as_recorded or recording).notes) :]:
        progress.say(f"{recording.source}: {note}")
    cues = recording.cues or (list(recording.events) if recording.is_epoched else [])
    if not cues:
        events = listing(f"{name} ({n})" for name, n in Counter(event.name for event in recording.events).items())
        example = ",".join(f"{name}:[CODE]" for name in model.manifest.classes)
        classes_override = shell.word(f"dataset.classes={{{example}}}")
        advice = advice_on_other_task(recording.source, model.manifest.classes) or (
            f"Say which events are cues with {classes_override}, or add --sliding for a recording without cues."
        )
        raise InputError(
            f"{recording.source} has no cue of the model's classes (its events: {events or 'none'}). {advice}"
        )
    epochs = cut(recording, model.pipeline.preprocessing, model.manifest.input, cues)
    if not epochs.events:
        raise InputError(f"No trial of {recording.source} can be used: the first {epochs.dropped[0][1]}.")
    for reason in dict.fromkeys(reason for _, reason in epochs.dropped):
        numbers = [number for number, why in epochs.dropped if why == reason]
        progress.say(f"{recording.source}: no prediction for cue {listing(numbers)}, which {reason}.")
    return recording, epochs


def recorded_order_key(recording: Recording) -> list[object]:
    return [natural_key(name) for name in recording.ids.values()]


def in_recorded_order(loaded: Iterable[LoadedRecording]) -> list[LoadedRecording]:
    """Sort recordings by subject, session and run. Those with the same ids keep their order."""
    return sorted(loaded, key=lambda one: recorded_order_key(one.recording))
