"""What can only be known from all of a folder's recordings: their common rate, channels and trial length."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.data.channels import find_channels, pick_channels
from mibench.data.readers.contents import Mark
from mibench.data.recording import Recording

USUAL_TRIAL_SECONDS = 4.0
_SHORTEST_DURATION = 1.5  # under this, a duration is that of the cue or of a trigger pulse
_SHORTEST_TRIAL = 0.5


@dataclass
class Survey:
    rates: Counter[float] = field(default_factory=Counter)
    channels: dict[str, tuple[str, ...]] = field(default_factory=dict)  # by file
    ever_good: set[str] = field(default_factory=set)
    events: Counter[str] = field(default_factory=Counter)
    labels: set[str] = field(default_factory=set)
    durations: list[float] = field(default_factory=list)
    spacings: list[float] = field(default_factory=list)

    def add(self, recording: Recording, cue_marks: Sequence[Mark]) -> None:
        self.rates[recording.sfreq] += 1
        self.channels[recording.source] = recording.ch_names
        self.ever_good |= {name.lower() for name in recording.ch_names if name not in dict(recording.bad_channels)}
        self.events.update(event.name for event in recording.events if event.name)
        self.labels |= {str(event.label) for event in recording.cues}
        if not recording.is_epoched:
            self.durations += [mark.duration for mark in cue_marks]
            self.spacings += np.diff([mark.onset for mark in cue_marks]).tolist()

    def common_rate(self) -> float:
        """The commonest rate; of equally common ones the lowest, to which the others lose nothing in common."""
        return min(self.rates, key=lambda rate: (-self.rates[rate], rate))

    def common_channels(self, wanted: Sequence[str] | None) -> tuple[tuple[str, ...], list[str]]:
        """The channels that every file has and some file has sound, with notes on the others."""
        (first, common), *rest = self.channels.items()
        if wanted is not None:
            for source, names in self.channels.items():
                pick_channels(wanted, names, key="dataset.channels", source=source)
        for source, names in rest:
            lacking = find_channels(common, names)[1]
            if len(lacking) == len(common):
                raise InputError(
                    f"{source} ({listing(names, 6)}) has no channel in common with {first} and the files between "
                    f"({listing(common, 6)}). Name its channels with dataset.channel_names, or choose files with "
                    "dataset.pattern."
                )
            common = tuple(name for name in common if name not in lacking)
        if wanted is not None:
            return common, []
        everywhere = {name.lower() for name in common}
        partial = {name: None for names in self.channels.values() for name in names if name.lower() not in everywhere}
        dead = [name for name in common if name.lower() not in self.ever_good]
        if len(dead) == len(common):
            raise InputError(
                f"The only channels that all files have are bad: {listing(dead)}. Choose files with dataset.pattern."
            )
        notes = []
        if partial:
            fewest = min(self.channels, key=lambda source: len(self.channels[source]))
            notes.append(f"left out, as not every file has them ({fewest} has fewest): {listing(partial, 20)}.")
        if dead:
            notes.append(f"left out, as they are bad in every file: {listing(dead, 20)}.")
        return tuple(name for name in common if name not in dead), notes

    def trial_seconds(self) -> tuple[float, list[str]]:
        """A trial's length, with notes: four seconds, unless most cues last less or the next one comes sooner."""
        duration, spacing = (
            float(np.quantile(values, 0.1, method="higher")) if values else np.inf
            for values in (self.durations, self.spacings)
        )
        limits = [duration] if duration >= _SHORTEST_DURATION else []
        limits += [spacing] if spacing >= _SHORTEST_TRIAL else []
        seconds = min([USUAL_TRIAL_SECONDS, *(round(limit, 2) for limit in limits)])
        notes = []
        if seconds < USUAL_TRIAL_SECONDS:
            notes.append(f"to fit the events, a trial lasts {seconds:g} s unless preprocessing.tmax is set.")
        if 3 * USUAL_TRIAL_SECONDS <= duration < np.inf:
            notes.append(f"the labels last {duration:.0f} s or more, and each gives one trial, from its start.")
        return seconds, notes
