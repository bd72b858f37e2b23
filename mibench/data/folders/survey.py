"""The properties that depend on all of a folder's recordings: their common rate, channels and trial length."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from mibench.core import shell
from mibench.core.errors import InputError, counted, listing
from mibench.data.electrodes.names import find_channels, pick_channels
from mibench.data.readers.contents import Mark
from mibench.data.recording import MIN_BLOCK_SECONDS, USUAL_TRIAL_SECONDS, Doubt, Recording

_SHORTEST_DURATION = 1.5  # A shorter event duration is that of the cue or of a trigger pulse, not of the trial.
_SHORTEST_TRIAL, _SEAM_SECONDS = 0.5, 0.03
_MOST_CHANNELS_LOST = 0.25  # This is a fraction of the channels that most files have.
_MOST_RATES_APART = 1.05


@dataclass
class Survey:
    """Accumulates the rates, channels and events of a folder's recordings."""

    rates: Counter[float] = field(default_factory=Counter)
    channels: dict[str, tuple[str, ...]] = field(default_factory=dict)  # The channel names of each file.
    # The lower-case names of the channels that are good in at least one file.
    ever_good: set[str] = field(default_factory=set)
    events: Counter[str] = field(default_factory=Counter)
    unlabelled: Counter[str] = field(default_factory=Counter)
    other_sources: dict[str, set[str]] = field(default_factory=dict)  # The values in each of `Recording.other_sources`.
    labels: set[str] = field(default_factory=set)
    durations: list[float] = field(default_factory=list)
    spacings: list[float] = field(default_factory=list)
    rooms: list[float] = field(default_factory=list)  # The seconds from each cue to the next seam or bad span.
    # The lengths of the files of one trial, in seconds.
    single_trial_lengths: list[float] = field(default_factory=list)
    # Each rate that was estimated from timestamps, with one file that has it.
    measured_rates: dict[float, str] = field(default_factory=dict)

    def add(self, recording: Recording, cue_marks: Sequence[Mark], *, is_rate_measured: bool) -> None:
        self.rates[recording.sfreq] += 1
        if is_rate_measured:
            self.measured_rates.setdefault(recording.sfreq, recording.source)
        if recording.is_one_trial:
            self.single_trial_lengths.append(recording.seconds)
        self.unlabelled.update(event.name for event in recording.events if event.name and event.label is None)
        self.channels[recording.source] = recording.ch_names
        self.ever_good |= {name.lower() for name in recording.ch_names if name not in dict(recording.bad_channels)}
        self.events.update(event.name for event in recording.events if event.name)
        for name, counts in recording.other_sources.items():
            self.other_sources.setdefault(name, set()).update(counts)
        self.labels |= {str(event.label) for event in recording.cues}
        if not recording.is_epoched:
            self.durations += [mark.duration for mark in cue_marks]
            starts = np.sort([start for start, _, _ in recording.bad_spans] + [np.inf])
            self.rooms += [float(starts[np.searchsorted(starts, mark.onset)] - mark.onset) for mark in cue_marks]
            self.spacings += np.diff([mark.onset for mark in cue_marks]).tolist()

    def common_rate(self) -> float:
        """Return the most common rate. A tie goes to the lowest rate, whose bandwidth the others also cover."""
        return min(self.rates, key=lambda rate: (-self.rates[rate], rate))

    def rate_doubts(self) -> list[Doubt]:
        """Return a doubt if the rates that were estimated from timestamps differ by 5% or more."""
        rates = sorted(self.measured_rates)
        if not rates or rates[-1] < _MOST_RATES_APART * rates[0]:
            return []
        ends = " and ".join(f"{rate:g} Hz for {self.measured_rates[rate]}" for rate in (rates[0], rates[-1]))
        text = (
            f"The timestamps give very different rates: {ends}. If one amplifier made both, one has lost samples or a "
            "wrong clock: set dataset.sfreq to the true rate, or leave that file out with dataset.exclude."
        )
        return [Doubt("doubtful_rate", text)]

    def check_channels(self, wanted: Sequence[str] | None, exclude_override: Callable[[Sequence[str]], str]) -> None:
        """Raise `InputError` if only some files lack `wanted` channels.

        If no channels are named, raise it if a minority of files would remove many of the channels that most files
        have.
        """
        counts = Counter(name for names in self.channels.values() for name in names)
        usual = [name for name, count in counts.items() if count > len(self.channels) / 2]
        needed = usual if wanted is None or isinstance(wanted, str) else wanted
        lacking = {source: find_channels(needed, names)[1] for source, names in self.channels.items()}
        odd = sorted((source for source in lacking if lacking[source]), key=lambda source: -len(lacking[source]))
        lost = dict.fromkeys(name for source in odd for name in lacking[source])
        if wanted is not None and 0 < len(odd) < len(lacking):
            raise InputError(
                f"{odd[0]} has no channel {listing(lacking[odd[0]])}, and {counted(len(odd), 'file')} in all lack some "
                f"of dataset.channels. Choose other channels, or leave the files out with {exclude_override(odd)}."
            )
        if wanted is None and len(lost) > _MOST_CHANNELS_LOST * len(usual):
            worst = [source for source in odd if len(lacking[source]) > _MOST_CHANNELS_LOST * len(usual)] or odd
            left = ",".join(name for name in usual if name not in lost)
            only = shell.word(f"dataset.channels=[{left}]")
            other_way = f"take only those with {only}" if left else "set dataset.channel_names"
            raise InputError(
                f"{listing(worst, 3)} would leave everyone with {len(usual) - len(lost)} of the {len(usual)} channels "
                f"that most files have ({odd[0]} has {listing(self.channels[odd[0]], 6)}). "
                f"Leave them out with {exclude_override(worst)}, or {other_way}."
            )

    def common_channels(self, wanted: Sequence[str] | None) -> tuple[tuple[str, ...], list[str]]:
        """Return the channels that every file has, and notes on the others.

        Unless channels are named in `wanted`, those that are bad in every file are left out as well.
        """
        (first, common), *others = self.channels.items()
        if wanted is not None:
            for source, names in self.channels.items():
                pick_channels(wanted, names, key="dataset.channels", source=source)
        for source, names in others:
            lacking = find_channels(common, names)[1]
            if len(lacking) == len(common):
                raise InputError(
                    f"{source} ({listing(names, 6)}) has no channel in common with {first} and the files between "
                    f"({listing(common, 6)}). Name its channels with dataset.channel_names, or choose files with "
                    "dataset.pattern or dataset.exclude."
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
            notes.append(
                f"Channels that not every file has are left out ({fewest} has fewest): {listing(partial, 20)}."
            )
        if dead:
            notes.append(f"Channels that are bad in every file are left out: {listing(dead, 20)}.")
        return tuple(name for name in common if name not in dead), notes

    def trial_seconds(self) -> tuple[float, list[str]]:
        """Return the default trial length in seconds, and notes.

        It is 4 s, unless over a tenth of the cues have a shorter duration or are followed sooner by the next cue.
        """
        duration, spacing = (
            float(np.quantile(values, 0.1, method="higher")) if values else np.inf
            for values in (self.durations, self.spacings)
        )
        limits = [duration] if duration >= _SHORTEST_DURATION else []
        limits += [spacing] if spacing >= _SHORTEST_TRIAL else []
        seconds = min([USUAL_TRIAL_SECONDS, *(round(limit, 2) for limit in limits)])
        # A seam takes the sample before it. Trials that were joined end to end would all be dropped for that sample.
        room = float(np.quantile(self.rooms or [np.inf], 0.25, method="lower"))
        if seconds - _SEAM_SECONDS < room < seconds:
            seconds = math.floor(room * 100) / 100
        notes = []
        if seconds < USUAL_TRIAL_SECONDS:
            notes.append(f"To fit the events, a trial lasts {seconds:g} s unless preprocessing.tmax is set.")
        if MIN_BLOCK_SECONDS <= duration < np.inf:
            notes.append(f"The labels last {duration:.0f} s or more, and each gives one trial, from its start.")
        multiples = np.array(self.durations) / duration if _SHORTEST_DURATION <= duration < np.inf else np.ones(1)
        if (multiples > 1.9).mean() > 0.1 and np.abs(multiples - multiples.round()).max() < 0.05:
            notes.append(
                f"Some labels last several times {duration:.3g} s, and each gives one trial. If they are several "
                "trials in a row, add a column named trial that numbers them."
            )
        return seconds, notes

    def single_trial_seconds(self) -> tuple[float, list[str]]:
        """Return the length that nine in ten files of one trial reach, and a note if their lengths differ."""
        lengths = self.single_trial_lengths or [0.0]
        seconds = float(np.quantile(lengths, 0.1, method="higher"))
        if np.ptp(lengths) < 1e-6:
            return seconds, []
        return seconds, [
            f"The files of one trial last {min(lengths):.3g} to {max(lengths):.3g} s, "
            f"and the first {seconds:.3g} s of each are read."
        ]
