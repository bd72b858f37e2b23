"""Reads a dataset once, and collects its subjects, events, bad channels and figures."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from mibench.config.schema import Config
from mibench.core import progress
from mibench.core.errors import listing
from mibench.core.hashing import digest
from mibench.data.dataset import Dataset, NoClasses, Outline
from mibench.data.notes import merged_doubts
from mibench.data.pool import Pool
from mibench.data.recording import SIMULATED_NOTE, Doubt, Event, Recording
from mibench.inspection.cue_guess import CueFinder
from mibench.inspection.drawing import FigureBuilder, check_folder
from mibench.preprocessing.pooling import notes_on_dataset
from mibench.preprocessing.preprocessing_config import PreprocessingConfig
from mibench.runs.folders import output_folder


@dataclass
class SubjectSummary:
    runs: Counter[str] = field(default_factory=Counter)  # the number of recordings in each session
    seconds: float = 0.0


@dataclass(frozen=True)
class RecordingSummary:
    source: str
    subject: str
    session: str
    run: str
    events: list[Event]  # only the events that are followed by enough signal for a trial


@dataclass
class Inspection:
    """Everything that `mibench inspect` found in a dataset."""

    outline: Outline = field(default_factory=lambda: Outline(0.0, (), (), (0.0, 0.0), is_epoched=False))
    classes: tuple[str, ...] = ()
    rates: Counter[float] = field(default_factory=Counter)
    subjects: dict[str, SubjectSummary] = field(default_factory=lambda: defaultdict(SubjectSummary))
    recordings: list[RecordingSummary] = field(default_factory=list)
    events: Counter[tuple[str, str | None]] = field(default_factory=Counter)  # keyed by (event name, class)
    other_sources: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))  # as in `Recording`
    # This maps (channel, reason) to the files in which the channel is bad for that reason.
    bad_channels: dict[tuple[str, str], list[str]] = field(default_factory=lambda: defaultdict(list))
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    one_person_pattern: str | None = None  # a `dataset.pattern`, if the subjects are probably one person's recordings
    cue_guess: tuple[float, str] | None = None  # the result of `CueFinder.guess`
    members: list[str] = field(default_factory=list)  # the names of a pool's members
    figures: list[Path] = field(default_factory=list)


def inspect_dataset(config: Config, figure_formats: Sequence[str] = ()) -> Inspection:
    """Read every recording, and return a summary. If the dataset has cues of known classes, also save the figures."""
    dataset: Dataset = config.dataset.build()
    folder = output_folder(config, f"inspect-{digest(config.dataset.section())[:8]}")
    inventory = dataset.inventory()
    inspection = Inspection(notes=list(inventory.notes))
    file_notes: list[tuple[str, str]] = []
    file_doubts: list[tuple[str, Doubt]] = []
    figure_builder, cue_finder = None, CueFinder()
    for done, recording in enumerate(dataset.recordings()):
        progress.status("Reading recordings", done, len(inventory.files) or None)
        if done == 0:
            inspection.outline = Outline.of(dataset, recording)
            with suppress(NoClasses):
                inspection.classes = dataset.class_names()
            if inspection.classes:
                check_folder(folder)
        _add_recording(inspection, recording)
        cue_finder.add(recording)
        file_notes += [(recording.source, note) for note in recording.notes]
        file_doubts += [(recording.source, doubt) for doubt in recording.doubts]
        if recording.cues:
            figure_builder = figure_builder or FigureBuilder(inspection.outline, inspection.classes, recording)
            figure_builder.add(recording)
    remarks = dataset.remarks()
    inspection.notes += notes_on_dataset(dataset, PreprocessingConfig(tmin=None), remarks, file_notes)
    inspection.doubts = [*remarks.doubts, *merged_doubts(file_doubts)]
    inspection.one_person_pattern, inspection.cue_guess = remarks.one_person_pattern, cue_finder.guess()
    if isinstance(dataset, Pool):  # A guess would be for one member, and a pool has no key for it.
        inspection.members, inspection.cue_guess = list(dataset.selected), None
    if absent := [name for name in inspection.classes if all(label != name for _, label in inspection.events)]:
        inspection.notes.append(
            f"No event cues the class {listing(absent)}. Check dataset.classes against the events above."
        )
    if figure_builder:
        progress.status("Drawing")
        simulated = dataset.has_simulated_signals() or any(note == SIMULATED_NOTE for _, note in file_notes)
        inspection.figures, notes = figure_builder.save(folder, figure_formats, simulated=simulated)
        inspection.notes += notes
    return inspection


def _add_recording(inspection: Inspection, recording: Recording) -> None:
    subject, seconds = inspection.subjects[recording.subject], recording.seconds
    subject.runs[recording.session] += 1
    subject.seconds += seconds * (len(recording.signals) if recording.is_epoched else 1)
    latest_onset = seconds - inspection.outline.span[1]
    events = [event for event in recording.events if recording.is_epoched or 0 <= event.onset <= latest_onset]
    inspection.recordings.append(RecordingSummary(source=recording.source, events=events, **recording.ids))
    inspection.rates[recording.sfreq] += 1
    inspection.events.update((event.name, event.label) for event in recording.events)
    for name, counts in recording.other_sources.items():
        inspection.other_sources[name].update(counts)
    for bad in recording.bad_channels:
        inspection.bad_channels[bad].append(recording.source)
