"""Moving a recording's samples and events to the regular time grid that its timestamps give."""

import numpy as np

from mibench.data.readers.contents import Contents
from mibench.data.readers.tables.timestamps import Timing


def move_to_grid(contents: Contents, timing: Timing) -> None:
    """Leave room for the gaps. The events that `contents` has by now must be counted in its stored samples."""
    contents.signals, contents.clock = timing.place_on_grid(contents.signals), timing.clock
    contents.stored_samples, contents.pauses = timing.positions, timing.positions[timing.pauses].tolist()
    contents.measured_rate, contents.has_exact_times = timing.rate, timing.is_exact
    contents.notes += timing.notes()
    all_sources = (contents.events, contents.as_stored, contents.candidate_events, contents.optional_events)
    for sources in all_sources:
        for name, marks in sources.items():
            onsets = seconds_on_grid(contents, np.array([mark.onset for mark in marks]) * contents.sfreq)
            sources[name] = [mark._replace(onset=onset) for mark, onset in zip(marks, onsets.tolist(), strict=True)]


def seconds_on_grid(contents: Contents, samples: np.ndarray) -> np.ndarray:
    """Convert indices of the stored samples, which do not count the gaps, to seconds from the first sample."""
    if (positions := contents.stored_samples) is None:
        return samples / contents.sfreq
    nearest = np.nan_to_num(samples).round().clip(0, len(positions) - 1).astype(int)
    return np.asarray((positions[nearest] + (samples - nearest).round(6)) / contents.sfreq)
