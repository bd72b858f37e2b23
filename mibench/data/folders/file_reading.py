"""Reading of one user file into recordings. The `dataset` keys supply what the file does not state."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from mibench.core.errors import InputError, listing
from mibench.data.cleaning.assembly import assemble
from mibench.data.cleaning.channel_naming import ChannelNames, name_channels
from mibench.data.cleaning.class_map import ClassMap
from mibench.data.cleaning.cues import check_clock, choose_marks, label_marks
from mibench.data.cleaning.mains import check_rate
from mibench.data.cleaning.not_eeg import mark_non_eeg_by_name, mark_non_eeg_by_signal
from mibench.data.cleaning.plausibility import check_plausible
from mibench.data.dataset import clean_id
from mibench.data.folders.duplicates import without_repeated_epochs
from mibench.data.folders.file_search import FoundFile
from mibench.data.paths.classes import as_trials_of
from mibench.data.paths.ids import ROLES
from mibench.data.readers.common.event_fields import other_sources
from mibench.data.readers.contents import Contents, Hints, Mark, event_name
from mibench.data.readers.events.flaws import is_flaw_marker
from mibench.data.recording import Recording


@dataclass(frozen=True)
class ReadResult:
    """A recording, and what the first pass needs to know about how it was read."""

    recording: Recording  # Its run is "" if neither the path nor the file names one.
    cue_marks: list[Mark]
    is_rate_measured: bool  # Whether the rate was estimated from the timestamps, because nothing states it.
    # This is "events" if the classes come from the file's events, and "guess" if they were guessed from its path.
    # Otherwise it is empty.
    class_origin: str
    header_subject: str  # The subject that the file's header names, if nothing else names one.
    cue_distance: float  # The seconds by which its cues miss the signals, if they are on another clock. Otherwise 0.


@dataclass(frozen=True, kw_only=True)
class FileReader:
    """Reads a file, labels its events and cleans its signals. Most of its fields are `dataset` keys."""

    hints: Hints
    classes: ClassMap | None
    channel_names: ChannelNames
    channels: Sequence[str] | None
    unit: str | None
    eog: bool
    drop_artifacts: bool
    sorted_by_class: bool
    guesses_classes: bool = True  # Whether a class may be guessed from a file's path.
    uses_header_subjects: bool = False

    def read(self, file: FoundFile) -> list[ReadResult]:
        try:
            all_contents = file.read(replace(self.hints, may_be_short="class" in file.path_ids.ids))
        except InputError as error:
            # A reader's message has only the file's name, which many files in the tree may share, so its folder is
            # added.
            folder = file.name.removesuffix(file.path.name)
            names = "|".join(
                re.escape(path.name) for path in (file.path, *file.companions) if path.parent == file.path.parent
            )
            text = re.sub(rf"(?<![\w/.-])({names})(?![\w-])", lambda name: folder + name[0], str(error))
            raise type(error)(text) from error
        varying = {role for role in ROLES if len({contents.ids.get(role) for contents in all_contents}) > 1}
        return [self._to_recording(contents, file, varying) for contents in all_contents]

    def _to_recording(self, contents: Contents, file: FoundFile, varying: set[str]) -> ReadResult:
        """`varying` are the ids in which the file's recordings differ."""
        is_epoched, epoch_start = contents.signals.ndim == 3, self.hints.epoch_start
        thrown_out = mark_non_eeg_by_signal(contents)
        marks = choose_marks(contents, self.hints.events, self.classes, file.name)
        events = label_marks(marks, self.classes, is_epoched=is_epoched)
        mark_non_eeg_by_name(contents)
        name_channels(contents, self.channel_names, self.channels, file.name)
        if "sfreq" in file.format.used_hints:
            check_rate(contents)
        # Naming the channels settles which of them are EEG.
        is_settled = self.channels is not None or self.channel_names is not None
        check_plausible(contents, file.name, file.format.used_hints, [] if is_settled else thrown_out)
        cues = [event.onset for event in events if event.label or not self.classes]
        distance = 0.0 if is_epoched else check_clock(contents, cues)
        if is_epoched and 0 < (n_unnamed := sum(not mark.name for mark in marks)) < len(marks):
            contents.notes.append(f"its epochs that have no label give no trials ({n_unnamed}).")
        takes_start = is_epoched or contents.tmin is not None
        if epoch_start is not None:
            contents.tmin, contents.likely_tmin = epoch_start, None
            contents.doubts = [doubt for doubt in contents.doubts if doubt.code != "unplaced_cue"]

        has_cues = any(event.label for event in events)
        path_class = self._class_from_path(file, marks, has_cues=has_cues)
        origin = "guess" if path_class and not file.is_class_given else "events" if has_cues else ""
        if contents.whole_class:
            path_class = contents.whole_class, (self.classes.label if self.classes else str)(contents.whole_class)
        elif path_class and self.hints.events is not None and not is_epoched:
            name, label = path_class
            cued = dict.fromkeys(event.name for event in events if not is_flaw_marker(event.name))
            events = tuple(replace(one, name=name, label=label) if one.name in cued else one for one in events)
            contents.notes.append(f"these events all cue the class in its path: {listing(cued, 6)}.")
            path_class = None
        recording = assemble(
            contents,
            events,
            source=file.name,
            eog=self.eog,
            channels=self.channels,
            unit=self.unit,
            drop_artifacts=self.drop_artifacts,
        )
        cue_marks = [mark for mark, event in zip(marks, events, strict=True) if event.label is not None]
        if path_class:
            recording, cue_marks = as_trials_of(recording, *path_class, epoch_start), []

        if epoch_start is not None and not (takes_start or recording.is_epoched):
            recording = recording.with_note("dataset.epoch_start is ignored: it is continuous. Use preprocessing.tmin.")
        recording = replace(recording, other_sources=other_sources(contents, marks))
        # The path has priority over an id that the whole file shares, because a file often calls any subject 1 or 0.
        ids = contents.ids | file.ids | {role: name for role, name in contents.ids.items() if role in varying}
        header_subject = "" if "subject" in ids else contents.header_subject
        if header_subject and self.uses_header_subjects:
            ids["subject"] = header_subject
        recording = self._with_ids(without_repeated_epochs(recording) if is_epoched else recording, ids)
        return ReadResult(recording, cue_marks, contents.is_rate_measured, origin, header_subject, distance)

    def _with_ids(self, recording: Recording, ids: dict[str, str]) -> Recording:
        """Return the recording with its subject, session and run, and with `in_order` set."""
        # Even if the files were sorted by class, the cues within a continuous recording are in time order.
        is_sorted = self.sorted_by_class and (recording.is_epoched or len({cue.label for cue in recording.cues}) < 2)
        if self.sorted_by_class and not is_sorted:
            recording = recording.with_note("dataset.sorted_by_class is ignored: its cues have their times.")
        ids = {"subject": "1", "session": "1", "run": ""} | ids
        subject, session, run = (clean_id(ids[role]) for role in ("subject", "session", "run"))
        return replace(recording, subject=subject, session=session, run=run, in_order=not is_sorted)

    def _class_from_path(self, file: FoundFile, marks: list[Mark], *, has_cues: bool) -> tuple[str, str | None] | None:
        """Return the event name and label that the path gives to the file's trials, or None if it gives none.

        The file's own cues have priority, unless `dataset.pattern` has `{class}`.
        """
        if "class" not in file.path_ids.ids:
            return None
        has_own = has_cues if self.classes else any(mark.name for mark in marks)
        if (has_own or not self.guesses_classes) and not file.is_class_given:
            return None
        name = event_name(file.path_ids.ids["class"])
        label = self.classes.label(name) if self.classes else name
        return (name, label) if label or file.is_class_given or not marks else None
