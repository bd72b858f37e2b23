"""One of a user's files as recordings, with the `dataset` keys that settle what it leaves open."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from mibench.core.errors import InputError, listing
from mibench.data.cleaning.assembly import assemble
from mibench.data.cleaning.channel_naming import ChannelNames, name_channels
from mibench.data.cleaning.class_map import ClassMap
from mibench.data.cleaning.cues import choose_marks, label_marks
from mibench.data.cleaning.mains import check_rate
from mibench.data.cleaning.not_eeg import set_aside_by_company, set_aside_by_signal
from mibench.data.dataset import clean_id
from mibench.data.folders.duplicates import without_repeated_epochs
from mibench.data.folders.file_search import FoundFile
from mibench.data.paths.classes import as_trials_of
from mibench.data.readers.contents import Contents, Hints, Mark, event_name
from mibench.data.readers.events.flaws import is_about_flaws
from mibench.data.recording import Recording


@dataclass(frozen=True)
class Reading:
    recording: Recording  # its run is "" if nothing names it
    cue_marks: list[Mark]
    is_rate_measured: bool  # nothing states it, so it comes from the timestamps
    class_origin: str  # its own "events", a "guess" from its path, or ""


@dataclass(frozen=True, kw_only=True)
class FileReader:
    hints: Hints
    classes: ClassMap | None
    channel_names: ChannelNames
    channels: Sequence[str] | None
    unit: str | None
    eog: bool
    drop_artifacts: bool
    sorted_by_class: bool
    guesses_classes: bool = True  # from paths

    def read(self, file: FoundFile) -> list[Reading]:
        try:
            held = file.read(replace(self.hints, may_be_short="class" in file.named.ids))
        except InputError as error:
            # Readers know a file by its name, and a folder may hold fifty of that name.
            folder = file.name.removesuffix(file.path.name)
            names = "|".join(
                re.escape(path.name) for path in (file.path, *file.companions) if path.parent == file.path.parent
            )
            text = re.sub(rf"(?<![\w/.-])({names})(?![\w-])", lambda name: folder + name[0], str(error))
            raise type(error)(text) from error
        return [self._reading(contents, file, is_alone=len(held) == 1) for contents in held]

    def _reading(self, contents: Contents, file: FoundFile, *, is_alone: bool) -> Reading:
        is_epoched, epoch_start = contents.signals.ndim == 3, self.hints.epoch_start
        set_aside_by_signal(contents)
        marks = choose_marks(contents, self.hints.events, self.classes, file.name)
        events = label_marks(marks, self.classes, is_epoched=is_epoched)
        set_aside_by_company(contents)
        name_channels(contents, self.channel_names, self.channels, file.name)
        if "sfreq" in file.kind.takes:
            check_rate(contents)
        takes_start = is_epoched or contents.tmin is not None
        if epoch_start is not None:
            contents.tmin, contents.likely_tmin = epoch_start, None
            contents.doubts = [doubt for doubt in contents.doubts if doubt.code != "unplaced_cue"]

        has_cues = any(event.label for event in events)
        path_class = self._class_from_path(file, marks, has_cues=has_cues)
        origin = "guess" if path_class and not file.is_class_given else "events" if has_cues else ""
        if path_class and self.hints.events is not None and not is_epoched:
            name, label = path_class
            cued = dict.fromkeys(event.name for event in events if not is_about_flaws(event.name))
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
            recording = recording.noting("dataset.epoch_start is ignored: it is continuous. Use preprocessing.tmin.")
        recording = self._placed(
            without_repeated_epochs(recording) if is_epoched else recording, file, contents, is_alone=is_alone
        )
        return Reading(recording, cue_marks, contents.is_rate_measured, origin)

    def _placed(self, recording: Recording, file: FoundFile, contents: Contents, *, is_alone: bool) -> Recording:
        """With its ids, and whether its place among the others is one in time."""
        # Whatever was done to the files, the cues within a continuous one are in the order of time.
        is_sorted = self.sorted_by_class and (recording.is_epoched or len({cue.label for cue in recording.cues}) < 2)
        if self.sorted_by_class and not is_sorted:
            recording = recording.noting("dataset.sorted_by_class is ignored: its cues have their times.")
        ids = {"subject": "1", "session": "1", "run": ""} | file.ids | contents.ids
        if is_alone:  # a file of one recording often calls its subject 1 or 0, whoever that was
            ids |= file.ids
        subject, session, run = (clean_id(ids[role]) for role in ("subject", "session", "run"))
        return replace(recording, subject=subject, session=session, run=run, in_order=not is_sorted)

    def _class_from_path(self, file: FoundFile, marks: list[Mark], *, has_cues: bool) -> tuple[str, str | None] | None:
        """Its name and label. Unless the pattern says `{class}`, a file's own cues go first."""
        if "class" not in file.named.ids:
            return None
        has_own = has_cues if self.classes else any(mark.name for mark in marks)
        if (has_own or not self.guesses_classes) and not file.is_class_given:
            return None
        name = event_name(file.named.ids["class"])
        label = self.classes.label(name) if self.classes else name
        return (name, label) if label or file.is_class_given or not marks else None
