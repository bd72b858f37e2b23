"""The user's own files, in any format that a reader takes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from mibench.core import progress
from mibench.core.errors import InputError, check_choice, listing
from mibench.core.hashing import digest
from mibench.core.ranges import is_number
from mibench.data.assembly import ChannelNames, assemble, name_channels
from mibench.data.class_map import Classes, ClassMap
from mibench.data.cues import choose_marks, label_marks
from mibench.data.dataset import Dataset, Inventory, NoClasses, clean_id, existing_root, natural_key, parse_ids
from mibench.data.duplicates import DuplicateFinder, without_repeated_epochs
from mibench.data.file_search import FoundFile, find_files
from mibench.data.readers.arrays import AXES
from mibench.data.readers.contents import MICROVOLTS_PER, Hints, Mark, NotARecording, unit_of
from mibench.data.readers.formats import read_file
from mibench.data.readers.guards import MOST_SFREQ
from mibench.data.recording import Recording
from mibench.data.survey import Survey

_MOST_KEPT_BYTES = 2**28  # recordings past this are read a second time, and not held in memory


@dataclass
class _FirstPass:
    survey: Survey = field(default_factory=Survey)
    ids: dict[str, list[dict[str, str]]] = field(default_factory=dict)  # by file, for each recording in it
    kept: dict[str, list[Recording]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


@dataclass(kw_only=True)
class Recordings(Dataset):
    """The user's own files. `conf/dataset/recordings.yaml` explains each key."""

    root: str | None = None
    classes: Classes = None
    pattern: str | None = None
    events: str | None = None
    signals: str | None = None
    sfreq: float | None = None
    unit: str | None = None
    channel_names: ChannelNames = None
    axes: Sequence[str] | None = None
    epoch_start: float | None = None
    eog: bool = False
    sorted_by_class: bool = False

    def __post_init__(self) -> None:
        if self.sfreq is not None and not (is_number(self.sfreq) and 0 < self.sfreq <= MOST_SFREQ):
            raise InputError(f"dataset.sfreq={self.sfreq} must be a rate in Hz, above 0 and up to {MOST_SFREQ}.")
        if self.epoch_start is not None and not (is_number(self.epoch_start) and abs(self.epoch_start) < 3600):
            raise InputError(f"dataset.epoch_start={self.epoch_start} must be seconds from the cue, such as -0.5.")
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
                raise InputError(f"dataset.{key} must be one piece of text. Quote it: 'dataset.{key}=\"...\"'.")
        self._class_map = None if self.classes is None else ClassMap(self.classes)
        self._subjects = parse_ids(self.subjects)
        self._subjects_in_paths: set[str] = set()

    def inventory(self) -> Inventory:
        found, notes = self._search
        files: dict[str, Path] = {}
        for file in found:
            folder = file.name.removesuffix(file.path.name)
            files |= {file.name: file.path} | {folder + other.name: other for other in file.companions}
        return Inventory(files, tuple(notes), digest([file.ids for file in found]))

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

    def layout(self) -> tuple[float, tuple[str, ...]]:
        survey = self._first_pass.survey
        return survey.common_rate(), survey.common_channels(self.channels)[0]

    def trial_seconds(self) -> float:
        return self._first_pass.survey.trial_seconds()[0]

    def recordings(self) -> Iterator[Recording]:
        seen = self._first_pass
        # A missing channel is for the caller to word: `layout` raises it, and a prediction advises otherwise.
        channel_notes = seen.survey.common_channels(None)[1] if self.channels is None else []
        shared = (*seen.notes, *channel_notes, *seen.survey.trial_seconds()[1])
        # These travel with the first recording, and so are shown after its name.
        notes = tuple(f"(and the other files) {note}" if len(seen.ids) > 1 else note for note in shared)
        for file in self._search[0]:
            if file.name not in seen.ids:
                continue
            found = seen.kept.pop(file.name, None) or [recording for recording, _ in self._read(file)]
            for recording, ids in zip(found, seen.ids[file.name], strict=True):
                if self._is_chosen(ids["subject"]):
                    yield replace(recording, run=ids["run"], notes=recording.notes + notes)
                    notes = ()

    def _is_chosen(self, subject: str) -> bool:
        return self._subjects is None or subject in self._subjects

    @cached_property
    def _search(self) -> tuple[list[FoundFile], list[str]]:
        if self.root is None:
            raise InputError("dataset=recordings needs dataset.root=FILE_OR_FOLDER, the place of your recordings.")
        found, notes = find_files(existing_root(self.root), _text(self.pattern))
        self._subjects_in_paths = {file.ids["subject"] for file in found if "subject" in file.ids}
        # A file whose path names no subject may name several inside.
        if all("subject" in file.ids for file in found):
            self._check_subjects(self._subjects_in_paths)
        return [file for file in found if "subject" not in file.ids or self._is_chosen(file.ids["subject"])], notes

    def _check_subjects(self, present: set[str]) -> None:
        if missing := [subject for subject in self._subjects or () if subject not in present]:
            ordered = sorted(present, key=natural_key)
            raise InputError(
                f"dataset.root has no subject {listing(missing)}. "
                f"Set dataset.subjects to some of: {listing(ordered, 60)}."
            )

    @cached_property
    def _first_pass(self) -> _FirstPass:
        files, seen, duplicates = self._search[0], _FirstPass(), DuplicateFinder()
        taken: set[tuple[str, str, str]] = set()
        passed_over: dict[str, NotARecording] = {}
        kept_bytes = 0
        for done, file in enumerate(files):
            progress.status(f"Checking recordings: {file.name}", done, len(files))
            try:
                found = self._read(file)
            except NotARecording as error:
                passed_over[file.name] = error
                continue
            seen.ids[file.name] = [_unique_ids(recording, taken) for recording, _ in found]
            for recording, cue_marks in found:
                if self._is_chosen(recording.subject):
                    duplicates.add(recording)
                    seen.survey.add(recording, cue_marks)
                kept_bytes += recording.signals.nbytes
            if kept_bytes <= _MOST_KEPT_BYTES or len(files) == 1:
                seen.kept[file.name] = [recording for recording, _ in found]
        self._check_subjects({subject for subject, _, _ in taken} | self._subjects_in_paths)
        if not seen.ids:
            raise next(iter(passed_over.values()))
        if not seen.survey.rates:  # the paths named the subjects, and the files others
            self._check_subjects({subject for subject, _, _ in taken})
        if passed_over:
            seen.notes.append(f"other files hold no signals and are passed over: {listing(passed_over, 8)}.")
        unnamed = [f.name for f in files if f.name in seen.ids and "subject" not in f.ids]
        unnamed = [name for name in unnamed if {ids["subject"] for ids in seen.ids[name]} == {"1"}]
        if unnamed and len(seen.ids) > 1:
            seen.notes.append(
                f"files that name no subject ({listing(unnamed, 3)}) are all taken as subject 1. If they are not, "
                "set dataset.pattern, such as 'dataset.pattern=\"{subject}_{run}.csv\"'."
            )
        return seen

    def _read(self, file: FoundFile) -> list[tuple[Recording, list[Mark]]]:
        """Each recording in the file, with the marks of its cues. Its run is "" if nothing names it."""
        sfreq = None if self.sfreq is None else float(self.sfreq)
        hints = Hints(sfreq=sfreq, signals=_text(self.signals), events=_text(self.events), axes=self.axes)
        held, found = read_file(file.path, hints), []
        for contents in held:
            is_epoched = contents.signals.ndim == 3
            marks = choose_marks(contents, hints.events, self._class_map, file.name)
            events = label_marks(marks, self._class_map, is_epoched=is_epoched)
            name_channels(contents, self.channel_names, file.name)
            if is_epoched and self.epoch_start is not None:
                contents.tmin = float(self.epoch_start)
            elif self.epoch_start is not None:
                contents.notes.append("dataset.epoch_start is ignored: it is continuous. Use preprocessing.tmin.")
            unit = self.unit and unit_of(self.unit)
            recording = assemble(contents, events, source=file.name, eog=self.eog, channels=self.channels, unit=unit)
            ids = {"subject": "1", "session": "1", "run": ""} | file.ids | contents.ids
            if len(held) == 1:  # a file of one recording often calls its subject 1 or 0, whoever that was
                ids |= file.ids
            subject, session, run = (clean_id(ids[role]) for role in ("subject", "session", "run"))
            # Whatever was done to the files, the cues within a continuous one are in the order of time.
            is_sorted = self.sorted_by_class and (is_epoched or len({cue.label for cue in recording.cues}) < 2)
            if self.sorted_by_class and not is_sorted:
                note = "dataset.sorted_by_class is ignored: its cues have their times."
                recording = replace(recording, notes=(*recording.notes, note))
            recording = replace(recording, subject=subject, session=session, run=run, in_order=not is_sorted)
            cue_marks = [mark for mark, event in zip(marks, events, strict=True) if event.label is not None]
            found.append((without_repeated_epochs(recording) if is_epoched else recording, cue_marks))
        return found


def _text(value: object) -> str | None:
    return None if value is None else str(value)


def _unique_ids(recording: Recording, taken: set[tuple[str, str, str]]) -> dict[str, str]:
    """Number the runs that have no name, or a name already used in their session."""
    run, number = recording.run or "1", 1
    while (recording.subject, recording.session, run) in taken:
        number += 1
        run = f"{recording.run}.{number}" if recording.run else str(number)
    taken.add((recording.subject, recording.session, run))
    return {"subject": recording.subject, "run": run}
