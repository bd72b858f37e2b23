"""Reads all of a folder's files once, to learn what holds for the folder and to find what is wrong with it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from mibench.core import progress
from mibench.core.errors import InputError, counted, listing
from mibench.data.dataset import Remarks
from mibench.data.folders.duplicates import DuplicateFinder
from mibench.data.folders.file_reading import FileReader, Reading
from mibench.data.folders.file_search import FoundFile, Search
from mibench.data.folders.survey import Survey
from mibench.data.paths.patterns import typed
from mibench.data.paths.subject_review import Review
from mibench.data.readers.contents import NotARecording
from mibench.data.recording import Doubt, Recording
from mibench.data.selection import RecordingSelection

_MOST_KEPT_BYTES = 2**28  # recordings past this are read a second time, and not held in memory
_MOST_FAILURES = 12
_IMAGINED, _EXECUTED = (
    re.compile(rf"(?<![a-z])({form})(?![a-z])", re.IGNORECASE)
    for form in (r"imag\w*?|mi", r"exec\w*?|real(?![ _-]?time)|overt|me")
)


class FirstPass:
    def __init__(
        self, files: list[FoundFile], reader: FileReader, selection: RecordingSelection, search: Search
    ) -> None:
        self.survey = Survey()
        self.class_origins: set[str] = set()  # as in `Reading`
        self._cued: list[str] = []
        self._files, self._reader, self._selection, self._search = files, reader, selection, search
        self._runs: dict[str, list[str | None]] = {}  # by file, each recording's run, or None if it is not chosen
        self._kept: dict[str, list[Reading]] = {}
        self._passed_over: dict[str, NotARecording] = {}
        self._has_subjects_inside = False  # some file holds another subject than its path gives
        self._present = [file.named.ids for file in files if not selection.keeps(file.named.ids)]
        self._taken: set[tuple[str, str, str]] = set()
        # So that a thousand files do not each count from 1.
        self._last_numbers: Counter[tuple[str, str, str]] = Counter()
        self._by_task: dict[str, Counter[str]] = defaultdict(Counter)  # its classes, or its events if there are none
        self._read_all([file for file in files if selection.keeps(file.named.ids)])

    def recordings(self) -> Iterator[Recording]:
        for file in self._files:
            if any(runs := self._runs.get(file.name, [])):
                for reading, run in zip(self._kept.pop(file.name, []) or self._reader.read(file), runs, strict=True):
                    if run:
                        yield replace(reading.recording, run=run)

    def check_experiment(self, channels: Sequence[str] | None) -> None:
        if self._review:
            self._review.stop_if_wrong()
        least = 1 if self.survey.labels else 2
        holders = Counter(name for counts in self._by_task.values() for name, n in counts.items() if n >= least)
        pooled = [task for task, counts in self._by_task.items() if any(holders[name] > 1 for name in counts)]
        if len(pooled) > 1 and not self._search.tasks:
            raise InputError(
                f"The tasks {listing(pooled)} have the same cues, and would be pooled. Set dataset.task to one of "
                f"them, or pool them with {typed('task', pooled)}."
            )
        self.survey.check_channels(channels, self._search.leaving_out)

    def remarks(self, channels: Sequence[str] | None) -> Remarks:
        survey, review = self.survey, self._review
        # A missing channel is for the caller to word: `layout` raises it, and a prediction advises otherwise.
        notes = [*(survey.common_channels(None)[1] if channels is None else []), *survey.trial_seconds()[1]]
        notes += survey.lone_seconds()[1]
        doubts = [
            *([review.doubt] if review and not review.is_wrong else []),
            *survey.rate_doubts(),
            *self._mixed_tasks(),
        ]
        if self._passed_over:
            notes.append(f"Other files hold no signals and are passed over: {listing(self._passed_over, 8)}.")
        if self._reader.classes:
            notes += self._reader.classes.near_misses(survey.unlabelled)
        unnamed = [f.name for f in self._files if f.name in self._runs and "subject" not in f.ids]
        if unnamed and len(self._runs) > 1 and not self._has_subjects_inside and not review:
            note = (
                f"Files that name no subject ({listing(unnamed, 2)}) are all taken as subject 1. If they are not, "
                f"set dataset.pattern, such as {typed('pattern', '{subject}_{run}')}."
            )
            if len(unnamed) < len(self._runs):
                doubts.append(Doubt("merged_subjects", note))
            notes += [] if self._search.pattern and "{" in self._search.pattern else [note]
        return Remarks(tuple(notes), tuple(doubts), review.one_person if review else None)

    @cached_property
    def _review(self) -> Review | None:
        paths = {file.name: file.named for file in self._files if file.name not in self._passed_over}
        if self._has_subjects_inside:
            return None
        return self._search.review(paths, are_trials=bool(self.survey.lone_lengths))

    def _mixed_tasks(self) -> list[Doubt]:
        executed = next(filter(_EXECUTED.search, self._cued), None)
        imagined = next((name for name in self._cued if _IMAGINED.search(name) and not _EXECUTED.search(name)), None)
        if not (executed and imagined) or self._search.tasks:
            return []
        text = f"By their names, {imagined} is imagined movement and {executed} real movement, and they are pooled."
        return [Doubt("mixed_tasks", f"{text} dataset.pattern or dataset.exclude chooses files.")]

    def _read_all(self, files: list[FoundFile]) -> None:
        duplicates, kept_bytes = DuplicateFinder(self._search.leaving_out), 0
        failures: dict[str, InputError] = {}
        for done, file in enumerate(files):
            progress.status("Checking recordings", done, len(files))
            try:
                found = self._reader.read(file)
            except NotARecording as error:
                self._passed_over[file.name] = error
                continue
            except InputError as error:
                failures[file.name] = error
                if len(failures) == _MOST_FAILURES:
                    break
                continue
            self._runs[file.name] = [self._add(file, reading, duplicates) for reading in found]
            kept_bytes += sum(reading.recording.signals.nbytes for reading in found)
            if kept_bytes <= _MOST_KEPT_BYTES or len(files) == 1:
                self._kept[file.name] = found
        if failures:
            raise self._failure(failures)
        self._selection.check(self._present, "dataset.root")
        if files and not self._runs:
            raise next(iter(self._passed_over.values()))
        if not self.survey.rates:
            keys = listing(f"dataset.{role}s" for role in self._selection.wanted)
            raise InputError(
                f"No recording has all of what is chosen by {keys}. `mibench inspect` shows what there is."
            )

    def _add(self, file: FoundFile, reading: Reading, duplicates: DuplicateFinder) -> str | None:
        """Its run, if it is chosen."""
        recording = reading.recording
        run = self._free_run(recording)
        self._has_subjects_inside |= recording.subject != file.ids.get("subject", "1")
        ids = recording.ids | {"run": file.named.ids["run"] if file.run_name else run}
        self._present.append(ids)
        if not self._selection.keeps(ids):
            return None
        duplicates.add(recording)
        self.survey.add(recording, reading.cue_marks, is_rate_measured=reading.is_rate_measured)
        self.class_origins.add(reading.class_origin)
        self._cued += [file.name] if recording.cues else []
        if file.task:
            names = (event.label if self._reader.classes else event.name for event in recording.events)
            self._by_task[file.task].update(filter(None, names))
        return run

    def _free_run(self, recording: Recording) -> str:
        """Number a run that has no name, or a name already used in its session."""
        subject, session, name = key = (recording.subject, recording.session, recording.run)
        run, number = name or "1", self._last_numbers[key] or 1
        while (subject, session, run) in self._taken:
            number += 1
            run = f"{name}.{number}" if name else str(number)
        self._taken.add((subject, session, run))
        self._last_numbers[key] = number
        return run

    def _failure(self, failures: dict[str, InputError]) -> InputError:
        first, *others = failures
        text = str(failures[first])
        if others:
            more = " or more" if len(failures) == _MOST_FAILURES else ""
            text += f"\n{counted(len(others), 'other file')}{more} cannot be read either: {listing(others, 3)}."
        if self._runs:
            text += f"\nTo go on without {'them' if others else 'it'}, set {self._search.leaving_out(list(failures))}."
        return InputError(text)
