"""What a dataset holds, before any training."""

from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from mibench.config.schema import Config
from mibench.core import progress
from mibench.core.errors import listing
from mibench.core.hashing import digest
from mibench.data.dataset import Dataset, NoClasses, Outline
from mibench.data.notes import merged, merged_doubts
from mibench.data.recording import Doubt, Event, Recording
from mibench.inspection.cue_guess import CueFinder
from mibench.inspection.drawing import Drawing, check_folder
from mibench.runs.folders import output_folder


@dataclass
class SubjectSummary:
    runs: Counter[str] = field(default_factory=Counter)  # by session
    seconds: float = 0.0


@dataclass(frozen=True)
class RecordingSummary:
    source: str
    subject: str
    session: str
    run: str
    events: list[Event]  # those with room for a trial after them


@dataclass
class Inspection:
    outline: Outline = field(default_factory=lambda: Outline(0.0, (), (), (0.0, 0.0), is_epoched=False))
    classes: tuple[str, ...] = ()
    rates: Counter[float] = field(default_factory=Counter)
    subjects: dict[str, SubjectSummary] = field(default_factory=lambda: defaultdict(SubjectSummary))
    recordings: list[RecordingSummary] = field(default_factory=list)
    events: Counter[tuple[str, str | None]] = field(default_factory=Counter)  # by name and class
    bad_channels: dict[tuple[str, str], list[str]] = field(default_factory=lambda: defaultdict(list))  # to files
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    one_person: str | None = None  # as in `Remarks`
    cue_guess: tuple[float, str] | None = None  # for ready epochs that do not say, as `CueFinder` gives it
    figures: list[Path] = field(default_factory=list)


def inspect_dataset(config: Config) -> Inspection:
    dataset: Dataset = config.dataset.build()
    folder = output_folder(config, f"inspect-{digest(config.dataset.section())[:8]}")
    inventory = dataset.inventory()
    found = Inspection(notes=list(inventory.notes))
    file_notes: list[tuple[str, str]] = []
    file_doubts: list[tuple[str, Doubt]] = []
    drawing, cue_finder = None, CueFinder()
    for done, recording in enumerate(dataset.recordings()):
        progress.status("Reading recordings", done, len(inventory.files) or None)
        if done == 0:
            found.outline = Outline.of(dataset, recording)
            with suppress(NoClasses):
                found.classes = dataset.class_names()
            if found.classes:
                check_folder(folder)
        _count(found, recording)
        cue_finder.add(recording)
        file_notes += [(recording.source, note) for note in recording.notes]
        file_doubts += [(recording.source, doubt) for doubt in recording.doubts]
        if recording.cues:
            drawing = drawing or Drawing(found.outline, found.classes, recording)
            drawing.add(recording)
    remarks = dataset.remarks()
    found.notes += [*remarks.notes, *merged(file_notes)]
    found.doubts = [*remarks.doubts, *merged_doubts(file_doubts)]
    found.one_person, found.cue_guess = remarks.one_person, cue_finder.guess()
    if absent := [name for name in found.classes if all(label != name for _, label in found.events)]:
        found.notes.append(
            f"No event cues the class {listing(absent)}. Check dataset.classes against the events above."
        )
    if drawing:
        progress.status("Drawing")
        found.figures, notes = drawing.save(folder)
        found.notes += notes
    return found


def _count(found: Inspection, recording: Recording) -> None:
    subject, seconds = found.subjects[recording.subject], recording.seconds
    subject.runs[recording.session] += 1
    subject.seconds += seconds * (len(recording.signals) if recording.is_epoched else 1)
    last = seconds - found.outline.span[1]
    events = [event for event in recording.events if recording.is_epoched or 0 <= event.onset <= last]
    found.recordings.append(RecordingSummary(source=recording.source, events=events, **recording.ids))
    found.rates[recording.sfreq] += 1
    found.events.update((event.name, event.label) for event in recording.events)
    for bad in recording.bad_channels:
        found.bad_channels[bad].append(recording.source)
