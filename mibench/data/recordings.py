"""`dataset=recordings`: the user's own files, in any supported format."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from pathlib import Path

from mibench.core.components import Section
from mibench.core.errors import InputError, check_choice, listing
from mibench.core.hashing import digest, file_digest
from mibench.core.ranges import is_number
from mibench.data.cleaning.channel_naming import ChannelNames
from mibench.data.cleaning.class_map import Classes, ClassMap
from mibench.data.dataset import (
    Dataset,
    IdSelection,
    Inventory,
    NoClasses,
    Remarks,
    check_epoch_start,
    existing_root,
    natural_key,
)
from mibench.data.folders.file_reading import FileReader
from mibench.data.folders.file_search import FileSearch, FoundFile
from mibench.data.folders.first_pass import FirstPass
from mibench.data.paths.classes import crop_or_pad
from mibench.data.paths.patterns import shell_override
from mibench.data.readers.arrays.axes import AXES
from mibench.data.readers.contents import MICROVOLTS_PER, Hints, unit_of
from mibench.data.readers.guards import MOST_SFREQ
from mibench.data.readers.users_reader import users_format
from mibench.data.recording import Recording
from mibench.data.selection import RecordingSelection


@dataclass(kw_only=True)
class Recordings(Dataset):
    """The user's own files. `conf/dataset/recordings.yaml` explains each key."""

    root: str | None = None
    reader: str | Section | None = None
    classes: Classes = None
    sessions: IdSelection = None
    runs: IdSelection = None
    task: str | Sequence[str] | None = None
    exclude: str | Sequence[str] | None = None
    pattern: str | None = None
    events: str | None = None
    signals: str | None = None
    sfreq: float | None = None
    unit: str | None = None
    channel_names: ChannelNames = None
    axes: Sequence[str] | None = None
    epoch_start: float | None = None
    eog: bool = False
    drop_artifacts: bool = True
    sorted_by_class: bool = False

    def __post_init__(self) -> None:
        if self.sfreq is not None and not (is_number(self.sfreq) and 0 < self.sfreq <= MOST_SFREQ):
            raise InputError(f"dataset.sfreq={self.sfreq} must be a rate in Hz, above 0 and up to {MOST_SFREQ}.")
        check_epoch_start(self.epoch_start, example=-0.5)
        if self.unit is not None:
            check_choice("dataset.unit", unit_of(self.unit) or self.unit, MICROVOLTS_PER)
        if self.axes is not None and not (isinstance(self.axes, list | tuple) and all(a in AXES for a in self.axes)):
            raise InputError(f"dataset.axes={self.axes} must put these in the array's order: [{','.join(AXES)}].")
        if not isinstance(self.channel_names, list | tuple | Mapping | None):
            raise InputError("dataset.channel_names must be a list, such as [C3,Cz,C4], or a mapping from old to new.")
        if not isinstance(self.channels, list | tuple | None):
            raise InputError("dataset.channels must be a list of channel names, such as dataset.channels=[C3,Cz,C4].")
        for key in ("pattern", "events", "signals"):
            if not isinstance(getattr(self, key), str | int | None):
                raise InputError(f"dataset.{key} must be one piece of text. Quote it: {shell_override(key, '...')}.")
        classes = self._class_map = None if self.classes is None else ClassMap(self.classes)
        self._selection = RecordingSelection(self.subjects, self.sessions, self.runs)
        self._search = FileSearch(
            pattern=_text(self.pattern),
            exclude=_texts(self.exclude, "exclude"),
            tasks=_texts(self.task, "task"),
            classes=[*classes.names, *chain(*classes.events.values())] if classes else [],
            reader=None if self.reader is None else users_format(self.reader),
        )
        hints = Hints(
            sfreq=None if self.sfreq is None else float(self.sfreq),
            signals=_text(self.signals),
            events=_text(self.events),
            axes=self.axes,
            epoch_start=None if self.epoch_start is None else float(self.epoch_start),
            is_class=classes.label if classes else None,
            allow_truncated=True,
        )
        self._reader = FileReader(
            hints=hints,
            classes=classes,
            channel_names=self.channel_names,
            channels=self.channels,
            unit=self.unit and unit_of(self.unit),
            eog=self.eog,
            drop_artifacts=self.drop_artifacts,
            sorted_by_class=self.sorted_by_class,
        )

    def inventory(self) -> Inventory:
        found, notes = self._found
        chosen = [file for file in found if self._selection.keeps(file.path_ids.ids)]
        files = {name: path for file in chosen for name, path in _parts_of(file).items()}
        # The version covers the unselected files too, because their names affect whether the subjects are in doubt.
        return Inventory(files, tuple(notes), digest([file.ids for file in chosen], [file.name for file in found]))

    def class_names(self) -> tuple[str, ...]:
        if self._class_map:
            return self._class_map.names
        survey = self._first_pass.survey
        if survey.labels:
            return tuple(sorted(survey.labels, key=natural_key))
        events = listing((f"{name} ({count})" for name, count in survey.events.most_common()), 20)
        raise NoClasses(
            "Say which events are the classes, as in dataset.classes=[left_hand,right_hand]. "
            f"Events found: {events or 'none'}. `mibench inspect` with the same overrides shows more."
        )

    def rate_and_channels(self) -> tuple[float, tuple[str, ...]]:
        """Return the common rate and channels. Raise `InputError` if the files do not form one experiment.

        Prediction does not call this method, so it accepts the files as they are.
        """
        self._first_pass.check_experiment(self.channels)
        survey = self._first_pass.survey
        return survey.common_rate(), survey.common_channels(self.channels)[0]

    def trial_seconds(self) -> float:
        return self._first_pass.survey.trial_seconds()[0]

    def remarks(self) -> Remarks:
        remarks = self._first_pass.remarks(self.channels)
        return replace(remarks, notes=(*self._selection.notes, *remarks.notes))

    def recordings(self) -> Iterator[Recording]:
        single_trial_seconds = self._first_pass.survey.single_trial_seconds()[0]
        for recording in self._first_pass.recordings():
            yield crop_or_pad(recording, single_trial_seconds) if recording.is_one_trial else recording

    def exclude_override(self, names: Sequence[str]) -> str:
        return self._search.exclude_override(names)

    def subjects_of_files(self, files: Mapping[str, str]) -> dict[str, str]:
        names, subjects = {Path(name).name for name in files.values()}, {}
        for file in self._found[0]:
            parts = Inventory(_parts_of(file))
            # Only files of the same name are hashed, because the folder may hold far more than the settings select.
            if (signal := parts.signal_file(file.name)) and names & {file.path.name, Path(signal).name}:
                subjects[file_digest(parts.files[signal])] = file.ids.get("subject")
        return {sha256: subject for sha256, subject in subjects.items() if subject and sha256 in files}

    @cached_property
    def _found(self) -> tuple[list[FoundFile], list[str]]:
        """The recording files under the root, and notes on the search."""
        if self.root is None:
            raise InputError("dataset=recordings needs dataset.root=FILE_OR_FOLDER, the place of your recordings.")
        found, notes = self._search.find(existing_root(self.root))
        self._selection.check((file.path_ids.ids for file in found), "dataset.root")
        return found, notes

    @cached_property
    def _first_pass(self) -> FirstPass:
        reader = self._reader
        first_pass = FirstPass(self._found[0], reader, self._selection, self._search)
        if first_pass.headers_name_people:
            reader = replace(reader, uses_header_subjects=True)
            first_pass = FirstPass(self._found[0], reader, self._selection, self._search)
        # If some files have their own cues, a file named "rest" is a baseline recording and not a class of trials.
        if first_pass.class_origins >= {"events", "guess"}:
            return FirstPass(self._found[0], replace(reader, guesses_classes=False), self._selection, self._search)
        return first_pass


def _parts_of(file: FoundFile) -> dict[str, Path]:
    """Return a recording's file and its companions, by their names relative to the root."""
    parts = {}
    for path in filter(Path.is_file, (file.path, *file.companions)):
        name = os.path.join(file.name, os.path.relpath(path, file.path))  # noqa: PTH118 - may contain ".."
        parts[Path(os.path.normpath(name)).as_posix()] = path
    return parts


def _text(value: object) -> str | None:
    return None if value is None else str(value)


def _texts(value: object, key: str) -> list[str]:
    items = [] if value is None else list(value) if isinstance(value, list | tuple) else [value]
    if not all(isinstance(item, str | int) and str(item) for item in items):
        raise InputError(f"dataset.{key} must be a piece of text or a list of them: {shell_override(key, ['...'])}.")
    return [str(item) for item in items]
