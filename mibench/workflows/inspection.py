"""What a dataset holds, before any training."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from mibench.core import progress
from mibench.core.components import Section, build
from mibench.core.errors import InputError, listing
from mibench.core.hashing import digest
from mibench.data.channels import pick_channels
from mibench.data.dataset import Dataset
from mibench.data.recording import Recording
from mibench.preprocessing.epoching import Layout, cut
from mibench.preprocessing.recipe import Recipe
from mibench.reporting import signal_figures
from mibench.reporting.erd import RhythmAverager, Rhythms
from mibench.reporting.style import save
from mibench.workflows.folders import output_folder

_FIGURES = {
    "spectra.png": signal_figures.spectra_figure,
    "erd_time_course.png": signal_figures.time_course_figure,
    "erd_time_frequency.png": signal_figures.time_frequency_figure,
    "erd_topography.png": signal_figures.topography_figure,
}
_HIGHEST_DRAWN_RATE = 256.0
_LOWEST_DRAWN_RATE = 40.0


@dataclass
class SubjectSummary:
    runs: Counter[str] = field(default_factory=Counter)  # by session
    seconds: float = 0.0
    events: Counter[str] = field(default_factory=Counter)  # those with room for a trial after them


@dataclass
class Inspection:
    sfreq: float = 0.0
    ch_names: tuple[str, ...] = ()
    classes: tuple[str, ...] = ()
    span: tuple[float, float] = (0.0, 0.0)  # of a trial, in seconds from its cue
    is_epoched: bool = False
    rates: Counter[float] = field(default_factory=Counter)
    subjects: dict[str, SubjectSummary] = field(default_factory=lambda: defaultdict(SubjectSummary))
    events: Counter[tuple[str, str | None]] = field(default_factory=Counter)  # by name and class
    bad_channels: dict[tuple[str, str], list[str]] = field(default_factory=lambda: defaultdict(list))  # to files
    notes: list[str] = field(default_factory=list)
    figures: list[Path] = field(default_factory=list)


def inspect_dataset(config: Section) -> Inspection:
    dataset: Dataset = build(config["dataset"])
    folder = output_folder(config, f"inspect-{digest(config['dataset'])[:8]}")
    inventory = dataset.inventory()
    found = Inspection(notes=list(inventory.notes))
    files_by_note: dict[str, list[str]] = defaultdict(list)
    drawing = None
    for done, recording in enumerate(dataset.recordings()):
        progress.status("Reading recordings", done, len(inventory.files) or None)
        if done == 0:
            _describe_layout(found, dataset, recording)
            if found.classes:
                _check_folder(folder)
        _count(found, recording)
        for note in recording.notes:
            files_by_note[note].append(recording.source)
        if recording.cues:
            drawing = drawing or _Drawing(found, recording)
            drawing.add(recording)
    found.notes += [f"{listing(dict.fromkeys(files), 3)}: {note}" for note, files in files_by_note.items()]
    if absent := [name for name in found.classes if all(label != name for _, label in found.events)]:
        found.notes.append(
            f"No event cues the class {listing(absent)}. Check dataset.classes against the events above."
        )
    if drawing:
        progress.status("Drawing")
        _draw(found, drawing, folder)
    return found


def _describe_layout(found: Inspection, dataset: Dataset, first: Recording) -> None:
    found.sfreq, found.ch_names = dataset.layout() or (first.sfreq, first.ch_names)
    if dataset.channels is not None:
        picks = pick_channels(dataset.channels, found.ch_names, key="dataset.channels", source="The dataset")
        found.ch_names = tuple(found.ch_names[pick] for pick in picks)
    found.is_epoched = first.is_epoched
    end = first.tmin + first.signals.shape[-1] / first.sfreq if first.is_epoched else dataset.trial_seconds()
    found.span = (first.tmin, end)
    try:
        found.classes = dataset.class_names()
    except InputError:
        if getattr(dataset, "classes", None) is not None:
            raise


def _count(found: Inspection, recording: Recording) -> None:
    subject, seconds = found.subjects[recording.subject], recording.signals.shape[-1] / recording.sfreq
    subject.runs[recording.session] += 1
    subject.seconds += seconds * (len(recording.signals) if recording.is_epoched else 1)
    subject.events.update(
        event.name for event in recording.events if recording.is_epoched or 0 <= event.onset <= seconds - found.span[1]
    )
    found.rates[recording.sfreq] += 1
    found.events.update((event.name, event.label) for event in recording.events)
    for bad in recording.bad_channels:
        found.bad_channels[bad].append(recording.source)


def _check_folder(folder: Path) -> None:
    if any(path.exists() and not path.is_dir() for path in (folder, *folder.parents)):
        raise InputError(f"output_dir={folder} is a file, or lies under one. Name a folder.")
    if folder.is_dir() and any(path.name not in _FIGURES and path.name[0] != "." for path in folder.iterdir()):
        raise InputError(f"output_dir={folder} holds other files. Choose another output_dir, or move the folder away.")


class _Drawing:
    """Cuts trials with a margin on each side, for the reference period and the rebound."""

    def __init__(self, found: Inspection, first: Recording) -> None:
        start, end = found.span
        task = (max(start, 0.0) if end > 0.5 else start, end)
        if found.is_epoched:
            reference = (start, min(0.0, start + 1) if start <= -0.5 else start + 0.5)
        else:
            # tang2017 starts 3 s before the cue; less is taken where that would reach the trial before.
            spacings = np.diff([cue.onset for cue in first.cues])
            pause = float(np.median(spacings)) - end if len(spacings) else 3.0
            start, end = -float(np.clip(np.floor(pause), 1, 3)), end + 1
            reference = (start, start + 1)
        rate = min(found.sfreq, _HIGHEST_DRAWN_RATE)
        self.layout = Layout(rate, found.ch_names, start, int((end - start) * rate + 1e-6))
        self.can_draw = rate >= _LOWEST_DRAWN_RATE and end - start >= 1
        self.n_dropped = 0
        self.averager = RhythmAverager(
            classes=found.classes, ch_names=found.ch_names, sfreq=rate, tmin=start, reference=reference, task=task
        )

    def add(self, recording: Recording) -> None:
        if self.can_draw:
            part = cut(recording, Recipe(baseline="mean"), self.layout)
            self.n_dropped += len(part.dropped)
            self.averager.add(recording.subject, part.signals, [str(event.label) for event in part.events])


def _draw(found: Inspection, drawing: _Drawing, folder: Path) -> None:
    rhythms: Rhythms | None = drawing.averager.result()
    if rhythms is None:
        found.notes.append(
            f"No figures: they need whole trials of a second or more, at {_LOWEST_DRAWN_RATE:g} Hz or more."
        )
        return
    for name, draw in _FIGURES.items():
        if figure := draw(rhythms):
            save(figure, folder / name)
            found.figures.append(folder / name)
        else:
            (folder / name).unlink(missing_ok=True)
            found.notes.append(
                f"No topography: it needs {signal_figures.FEWEST_PLACED} channels named for 10-10 sites."
            )
    if drawing.n_dropped or drawing.averager.n_outliers:
        found.notes.append(
            f"The figures leave out {drawing.n_dropped} trial(s) whose margins are not all recorded, "
            f"and {drawing.averager.n_outliers} with large artifacts."
        )
    if rhythms.reference[1] > 0:
        found.notes.append("The epochs have no rest before the cue, so ERD/ERS is against their first half second.")
    if len(rhythms.classes) > signal_figures.MOST_CLASSES:
        found.notes.append(f"The figures show the first {signal_figures.MOST_CLASSES} classes.")
