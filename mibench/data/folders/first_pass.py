"""The first pass over a folder, which reads every file to find their common properties and any problems."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from mibench.core import progress
from mibench.core.errors import InputError, counted, listing
from mibench.data.dataset import Remarks
from mibench.data.folders.duplicates import DuplicateError, DuplicateFinder, copies_error
from mibench.data.folders.file_reading import FileReader, ReadResult
from mibench.data.folders.file_search import FileSearch, FoundFile
from mibench.data.folders.survey import Survey
from mibench.data.paths.patterns import plain_override, shell_override
from mibench.data.paths.subject_review import SubjectReview
from mibench.data.readers.contents import NotARecording
from mibench.data.recording import Doubt, Recording
from mibench.data.selection import RecordingSelection

_MOST_KEPT_BYTES = 2**28  # Recordings beyond this total are not held in memory, and are read a second time.
_MOST_FAILURES = 12
_IMAGINED, _EXECUTED = (
    re.compile(rf"(?<![a-z])({form})(?![a-z])", re.IGNORECASE)
    for form in (r"imag\w*?|mi", r"exec\w*?|real(?![ _-]?time)|overt|me")
)


class FirstPass:
    """Reads and checks all the selected files when it is constructed, and yields their recordings on request."""

    def __init__(
        self, files: list[FoundFile], reader: FileReader, selection: RecordingSelection, search: FileSearch
    ) -> None:
        self.survey = Survey()
        self.class_origins: set[str] = set()  # The values of `ReadResult.class_origin` that occur.
        self._header_subjects: set[str] = set()  # The values of `ReadResult.header_subject` that occur.
        self._cue_distances: dict[str, float] = {}
        self._files_with_cues: list[str] = []
        self._copies: list[tuple[str, str]] = []
        self._files, self._reader, self._selection, self._search = files, reader, selection, search
        # For each file, the run of each of its recordings, or None for one that is not selected.
        self._runs: dict[str, list[str | None]] = {}
        self._cached: dict[str, list[ReadResult]] = {}
        self._skipped: dict[str, NotARecording] = {}
        self._has_subjects_inside = False  # Whether some file's contents name a different subject than its path does.
        self._seen_ids = [file.path_ids.ids for file in files if not selection.keeps(file.path_ids.ids)]
        self._used_ids: set[tuple[str, str, str]] = set()
        # The last run number is remembered, so that each of a thousand files does not search for a free one from 1.
        self._last_numbers: Counter[tuple[str, str, str]] = Counter()
        # For each BIDS task, the counts of its classes, or of its events if no classes are set.
        self._by_task: dict[str, Counter[str]] = defaultdict(Counter)
        self._read_all([file for file in files if selection.keeps(file.path_ids.ids)])

    def recordings(self) -> Iterator[Recording]:
        for file in self._files:
            if any(runs := self._runs.get(file.name, [])):
                for reading, run in zip(self._cached.pop(file.name, []) or self._reader.read(file), runs, strict=True):
                    if run:
                        yield replace(reading.recording, run=run)

    @property
    def headers_name_people(self) -> bool:
        """Whether only the files' headers name their subjects, and they name more than one."""
        return len(self._header_subjects) > 1 and "" not in self._header_subjects

    def check_experiment(self, channels: Sequence[str] | None) -> None:
        """Raise `InputError` if the subjects or cues are wrong, tasks would be pooled, or files lack channels."""
        if self._review:
            self._review.raise_if_wrong()
        self._check_cues()
        least = 1 if self.survey.labels else 2
        holders = Counter(name for counts in self._by_task.values() for name, n in counts.items() if n >= least)
        pooled = [task for task, counts in self._by_task.items() if any(holders[name] > 1 for name in counts)]
        if len(pooled) > 1 and not self._search.tasks:
            raise InputError(
                f"The tasks {listing(pooled)} have the same cues, and would be pooled. Set dataset.task to one of "
                f"them, or pool them with {shell_override('task', pooled)}."
            )
        self.survey.check_channels(channels, self._search.exclude_override)

    def remarks(self, channels: Sequence[str] | None) -> Remarks:
        """Return the notes and doubts that concern the folder as a whole."""
        survey, review = self.survey, self._review
        # A missing channel is not reported here. `rate_and_channels` raises for it, and prediction gives different
        # advice.
        notes = [*(survey.common_channels(None)[1] if channels is None else []), *survey.trial_seconds()[1]]
        notes += survey.single_trial_seconds()[1]
        doubts = [
            *([review.doubt] if review and not review.is_wrong else []),
            *survey.rate_doubts(),
            *self._mixed_tasks(),
        ]
        from_headers = self._header_remarks()
        notes, doubts = [*notes, *from_headers.notes], [*doubts, *from_headers.doubts]
        if self._skipped:
            notes.append(f"Other files hold no signals and are passed over: {listing(self._skipped, 8)}.")
        if self._reader.classes:
            notes += self._reader.classes.near_misses(survey.unlabelled)
        unnamed = [f.name for f in self._files if f.name in self._runs and "subject" not in f.ids]
        if unnamed and len(self._runs) > 1 and not self._has_subjects_inside and not review:
            note = (
                f"Files that name no subject ({listing(unnamed, 2)}) are all taken as subject 1. If they are not, "
                f"set dataset.pattern, such as {shell_override('pattern', '{subject}_{run}')}."
            )
            if len(unnamed) < len(self._runs):
                doubts.append(Doubt("merged_subjects", note))
            notes += [] if self._search.pattern and "{" in self._search.pattern else [note]
        return Remarks(tuple(notes), tuple(doubts), review.one_person_pattern if review else None)

    def _check_cues(self) -> None:
        """Raise `InputError` if some cues are on another clock, or if the classes lie in a field that is not used."""
        if files := list(self._cue_distances):
            text = (
                f"The cues of {files[0]} lie {self._cue_distances[files[0]]:.2g} s from its EEG, so the two were "
                "stamped on different clocks. Muse's programs use Unix time unless they are set to LSL's clock. Give "
                f"the cues' times from the first sample in a table {Path(files[0]).stem}_events.tsv, with the columns "
                "onset and label."
            )
            if len(files) < len(self._runs):
                text += f" To go on without such files, set {self._search.exclude_override(files)}."
            raise InputError(text)
        if (classes := self._reader.classes) and not self.survey.labels:
            sources = self.survey.other_sources.items()
            if fitting := [name for name, values in sources if set(map(classes.label, values)) >= set(classes.names)]:
                raise InputError(
                    f"No event is named for the classes {listing(classes.names)}, but a field of the events holds "
                    f"them. Set {' or '.join(plain_override('events', name) for name in fitting)}."
                )

    def _header_remarks(self) -> Remarks:
        """Say that the subjects come from the headers. That is in doubt if they could be one person's sessions."""
        if not self._reader.uses_header_subjects:
            return Remarks()
        names = sorted(self._header_subjects)
        text = f"The subjects are those that the files' headers name: {listing(names, 6)}. dataset.pattern sets others."
        are_numbered = len({re.sub(r"\d+$", "", name) for name in names}) == 1
        are_distinct = len(set(map(str.casefold, names))) == len(names)
        if are_distinct and (are_numbered or all(map(str.isalpha, names))):
            return Remarks(notes=(text,))
        return Remarks(doubts=(Doubt("guessed_subjects", f"{text} One person under two names inflates the score."),))

    @cached_property
    def _review(self) -> SubjectReview | None:
        paths = {file.name: file.path_ids for file in self._files if file.name not in self._skipped}
        if self._has_subjects_inside:
            return None
        return self._search.review(paths, are_trials=bool(self.survey.single_trial_lengths))

    def _mixed_tasks(self) -> list[Doubt]:
        """Return a doubt if the file names suggest that imagined and executed movements are pooled."""
        executed = next(filter(_EXECUTED.search, self._files_with_cues), None)
        imagined = next(
            (name for name in self._files_with_cues if _IMAGINED.search(name) and not _EXECUTED.search(name)), None
        )
        if not (executed and imagined) or self._search.tasks:
            return []
        text = f"By their names, {imagined} is imagined movement and {executed} real movement, and they are pooled."
        return [Doubt("mixed_tasks", f"{text} dataset.pattern or dataset.exclude chooses files.")]

    def _read_all(self, files: list[FoundFile]) -> None:
        duplicates, kept_bytes = DuplicateFinder(self._search.exclude_override), 0
        failures: dict[str, InputError] = {}
        for done, file in enumerate(files):
            progress.status("Checking recordings", done, len(files))
            try:
                found = self._reader.read(file)
            except NotARecording as error:
                self._skipped[file.name] = error
                continue
            except InputError as error:
                failures[file.name] = error
                if len(failures) == _MOST_FAILURES:
                    break
                continue
            self._runs[file.name] = [self._add(file, reading, duplicates) for reading in found]
            kept_bytes += sum(reading.recording.signals.nbytes for reading in found)
            if kept_bytes <= _MOST_KEPT_BYTES or len(files) == 1:
                self._cached[file.name] = found
        if self.headers_name_people and not self._reader.uses_header_subjects and not failures:
            return  # The caller reads the folder again, and only then can the subjects be selected.
        if self._copies:
            raise copies_error(self._copies, self._search.exclude_override, list(self._runs))
        if failures:
            raise self._failure(failures) from next(iter(failures.values()))
        # If no file could be read, the chosen subjects may still exist, and the cause is then that of their files.
        unread = [] if self._runs else [file.path_ids.ids for file in files if "subject" in file.path_ids.ids]
        self._selection.check([*self._seen_ids, *unread], "dataset.root")
        if files and not self._runs:
            raise next(iter(self._skipped.values()))
        if not self.survey.rates:
            keys = listing(f"dataset.{role}s" for role in self._selection.wanted)
            raise InputError(
                f"No recording has all of what is chosen by {keys}. `mibench inspect` shows what there is."
            )

    def _add(self, file: FoundFile, reading: ReadResult, duplicates: DuplicateFinder) -> str | None:
        """Add a recording to the survey and return its run. Return None if it is not selected."""
        recording = reading.recording
        run = self._unique_run(recording)
        self._has_subjects_inside |= recording.subject != file.ids.get("subject", "1")
        ids = recording.ids | {"run": file.path_ids.ids["run"] if file.run_name else run}
        self._seen_ids.append(ids)
        self._header_subjects.add(reading.header_subject)
        if not self._selection.keeps(ids):
            return None
        try:
            duplicates.add(recording)
        except DuplicateError as error:  # All the copies are collected, so that one override can leave them out.
            self._copies.append(error.files)
        self.survey.add(recording, reading.cue_marks, is_rate_measured=reading.is_rate_measured)
        self._cue_distances |= {file.name: reading.cue_distance} if reading.cue_distance else {}
        self.class_origins.add(reading.class_origin)
        self._files_with_cues += [file.name] if recording.cues else []
        if file.task:
            names = (event.label if self._reader.classes else event.name for event in recording.events)
            self._by_task[file.task].update(filter(None, names))
        return run

    def _unique_run(self, recording: Recording) -> str:
        """Return a run id that is unique in its session, by numbering a run that has no name or a name in use."""
        subject, session, name = key = (recording.subject, recording.session, recording.run)
        run, number = name or "1", self._last_numbers[key] or 1
        while (subject, session, run) in self._used_ids:
            number += 1
            run = f"{name}.{number}" if name else str(number)
        self._used_ids.add((subject, session, run))
        self._last_numbers[key] = number
        return run

    def _failure(self, failures: dict[str, InputError]) -> InputError:
        """Return one error for all the unreadable files, with the override that excludes them."""
        first, *others = failures
        text = str(failures[first])
        if others:
            more = " or more" if len(failures) == _MOST_FAILURES else ""
            text += f"\n{counted(len(others), 'other file')}{more} cannot be read either: {listing(others, 3)}."
        if self._runs:
            text += (
                f"\nTo go on without {'them' if others else 'it'}, set {self._search.exclude_override(list(failures))}."
            )
        return InputError(text)
