"""Averages a dataset's trials as they are read, and draws the figures of an inspection."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from mibench.core.errors import InputError, counted, listing
from mibench.data.dataset import Outline
from mibench.data.recording import Recording
from mibench.inspection import figures
from mibench.inspection.erd import RhythmAverager
from mibench.preprocessing.epoching import TrialFormat, cut
from mibench.preprocessing.preprocessing_config import PreprocessingConfig
from mibench.reporting.column import FORMATS
from mibench.reporting.pages import Picture, write_figures
from mibench.reporting.style import default_style, save
from mibench.runs.folders import check_can_be_folder

# A function returns None if it cannot draw these channels.
_FIGURES: dict[str, Callable[..., Any]] = {
    "spectra": figures.spectra_figure,
    "erd_time_course": figures.time_course_figure,
    "erd_time_frequency": figures.time_frequency_figure,
    "erd_topography": figures.topography_figure,
}
_FILE_NAMES = [f"{stem}.{suffix}" for stem in _FIGURES for suffix in FORMATS]
_HIGHEST_DRAWN_RATE = 256.0
_LOWEST_DRAWN_RATE = 40.0


def check_folder(folder: Path) -> None:
    """Refuse a folder that holds anything but the figures of an earlier inspection."""
    check_can_be_folder(folder)
    if folder.is_dir() and any(path.name not in _FILE_NAMES and path.name[0] != "." for path in folder.iterdir()):
        raise InputError(f"output_dir={folder} holds other files. Choose another output_dir, or move the folder away.")


class FigureBuilder:
    """Averages the trials of each recording that is added, and then draws the figures.

    Continuous recordings are epoched with a margin on each side of the trial: before it for the ERD/ERS reference
    period, and after it for the beta rebound.
    """

    def __init__(self, outline: Outline, classes: tuple[str, ...], first: Recording) -> None:
        start, end = outline.span
        task = (max(start, 0.0) if end > 0.5 else start, min(end, outline.trial_end))
        if outline.is_epoched:
            reference = (start, min(0.0, start + 1) if start <= -0.5 else start + 0.5)
        else:
            # As in tang2017, the epoch starts 3 s before the cue. It starts later, but at least 1 s before the cue,
            # if it would otherwise overlap the previous trial.
            spacings = np.diff([cue.onset for cue in first.cues])
            pause = float(np.median(spacings)) - end if len(spacings) else 3.0
            start, end = -float(np.clip(np.floor(pause), 1, 3)), end + 1
            reference = (start, start + 1)
        rate = min(outline.sfreq, _HIGHEST_DRAWN_RATE)
        self.trial_format = TrialFormat(rate, outline.ch_names, start, int((end - start) * rate + 1e-6))
        self.can_draw = rate >= _LOWEST_DRAWN_RATE and end - start >= 1
        self.n_dropped = 0
        self.averager = RhythmAverager(
            classes=classes, ch_names=outline.ch_names, sfreq=rate, tmin=start, reference=reference, task=task
        )

    def add(self, recording: Recording) -> None:
        if self.can_draw:
            epochs = cut(recording, PreprocessingConfig(baseline="mean"), self.trial_format)
            self.n_dropped += len(epochs.dropped)
            self.averager.add(recording.subject, epochs.signals, [str(event.label) for event in epochs.events])

    @default_style()
    def save(self, folder: Path, formats: Sequence[str] = (), *, simulated: bool) -> tuple[list[Path], list[str]]:
        """Save the figures in `folder`, and for a paper in `formats`. Return their paths, and notes on any gaps."""
        rhythms, pictures, notes = self.averager.result(), {}, []
        if rhythms is None:
            return [], [
                f"No figures: they need whole trials of a second or more, at {_LOWEST_DRAWN_RATE:g} Hz or more."
            ]
        for stem, draw in _FIGURES.items():
            if figure := draw(rhythms):
                pictures[stem] = Picture.of(stem, figure, narrow=partial(draw, rhythms, narrow=True))
                save(pictures[stem].png, folder / f"{stem}.png")
            else:
                (folder / f"{stem}.png").unlink(missing_ok=True)
                notes.append(
                    f"No topography: it needs {figures.MIN_TOPOGRAPHY_CHANNELS} channels named for 10-10 sites."
                )
        for_paper, paper_notes = write_figures(pictures, folder, formats, simulated=simulated)
        paths = list(dict.fromkeys([*(folder / f"{stem}.png" for stem in pictures), *for_paper]))
        notes += paper_notes
        if earlier := [name for name in _FILE_NAMES if (folder / name).exists() and folder / name not in paths]:
            notes.append(f"An earlier inspection left {listing(earlier)}, which this one has not replaced.")
        if self.n_dropped or self.averager.n_outliers:
            notes.append(
                f"The figures leave out {counted(self.n_dropped, 'trial')} whose margins are not all recorded, "
                f"and {self.averager.n_outliers} with large artifacts."
            )
        if rhythms.reference[1] > 0:
            notes.append("The epochs have no rest before the cue, so ERD/ERS is relative to their first half second.")
        if len(rhythms.classes) > figures.MAX_CLASSES:
            notes.append(f"The figures show the first {figures.MAX_CLASSES} classes.")
        return paths, notes
