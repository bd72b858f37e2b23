"""Facts that are lost when trials are cut from recordings: each trial's time and file, and the eye potentials."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from mibench.data.blocks import with_blocks
from mibench.data.dataset import Outline
from mibench.data.electrodes.names import find_channels, is_eog
from mibench.data.notes import merged_doubts
from mibench.data.overlaps import OverlapFinder
from mibench.data.recording import Doubt, Recording
from mibench.data.trials import Trials
from mibench.preprocessing.epoching import Cut, TrialFormat
from mibench.preprocessing.eyes import eye_channels, eye_potentials


@dataclass(frozen=True, kw_only=True)
class RecordingFacts:
    """What the judge needs to know about a dataset's recordings. The arrays have a row for each trial."""

    files: np.ndarray  # Each trial's file, as `Recording.source` names it.
    eye_channels: list[str]
    eye_potentials: np.ndarray  # (trials, features)
    signal_end: float | None  # Where already epoched data ends, in seconds from the cue. None for continuous data.
    has_unplaced_epochs: bool  # Whether some epochs came without their time in the recording.
    knows_cue: bool  # False if the data came as epochs, and nothing says where in them the cue lies.
    doubts: list[list[str]]  # Each is a caveat's code and its text.
    signal_channels: list[str] | None = None  # The channels that `preprocessing.signal` is given, if it has steps.
    signal_l_freq: float = 0.0  # The lowest edge at which those steps have high-passed any recording.
    # The potentials of the frontal electrodes among `eye_channels` after those steps, if the steps keep them all.
    cleaned_eye_potentials: np.ndarray | None = None

    def take(self, rows: np.ndarray) -> Self:
        """Return the facts of some of the trials."""
        cleaned = None if self.cleaned_eye_potentials is None else self.cleaned_eye_potentials[rows]
        eye_potentials = self.eye_potentials[rows]
        return replace(self, files=self.files[rows], eye_potentials=eye_potentials, cleaned_eye_potentials=cleaned)


def _varies(recording: Recording, channel: str) -> bool:
    """Return whether the recording has this channel, and it is not flat."""
    return channel in recording.ch_names and np.nanstd(recording.signals[..., recording.ch_names.index(channel), :]) > 0


@dataclass
class FactsCollector:
    """Collects the `RecordingFacts`. Call `add` with each recording and its trials, in the order of the trials."""

    outline: Outline
    trial_format: TrialFormat
    doubts: list[Doubt] = field(default_factory=list)  # These concern the dataset as a whole.
    _eyes: list[str] | None = None
    _potentials: list[np.ndarray] = field(default_factory=list)
    _cleaned_potentials: list[np.ndarray | None] = field(default_factory=list)
    _l_freqs: list[float] = field(default_factory=list)
    _files: list[str] = field(default_factory=list)
    # For each trial: the row of its recording's first trial, its onset, and the recording's `tmin`, `sfreq`,
    # `is_epoched` and `in_order`.
    _facts: list[tuple[int, float, float, float, bool, bool]] = field(default_factory=list)
    _file_doubts: list[tuple[str, Doubt]] = field(default_factory=list)
    _knows_cue: bool = True
    _overlaps: OverlapFinder = field(default_factory=OverlapFinder)

    def add(self, recording: Recording, part: Cut) -> None:
        if not part.events:
            return
        cleaned, recording = recording, recording.as_recorded or recording
        self._file_doubts += [(recording.source, doubt) for doubt in recording.doubts]
        self._knows_cue &= recording.knows_cue
        if self._eyes is None:
            self._eyes = eye_channels([*self.outline.all_channels, *recording.spare_eog])
        span = self.trial_format.tmin, self.trial_format.n_times / self.trial_format.sfreq
        if self._eyes:
            self._potentials.append(eye_potentials(recording, self._eyes, part.events, *span))
        if cleaned is not recording:
            self._l_freqs.append(cleaned.l_freq)
            frontal = [name for name in self._eyes if not is_eog(name)]
            are_kept = frontal and all(_varies(cleaned, name) for name in frontal)
            self._cleaned_potentials.append(eye_potentials(cleaned, frontal, part.events, *span) if are_kept else None)
        if recording.is_epoched:
            # Overlaps between epochs are found from their signals, because MNE makes up times for epochs without any.
            channels = find_channels(self.outline.all_channels, recording.ch_names)[0]
            labels = np.unique([str(event.label) for event in part.events], return_inverse=True)[1]
            self._overlaps.add(recording.signals[np.ix_(recording.indices_of(part.events), channels)], labels)
        first, flags = len(self._files), (recording.is_epoched, recording.in_order)
        self._facts += [(first, event.onset, recording.tmin, recording.sfreq, *flags) for event in part.events]
        self._files += [recording.source] * len(part.events)

    def with_positions(self, trials: Trials) -> Trials:
        """Return the trials with their `track`, `position`, `in_order` and `block` filled in. See `Trials`."""
        track, position, tmin, sfreq, is_epoch, in_order = map(np.array, zip(*self._facts, strict=True))
        first_epoch, start = self._overlaps.segments_and_offsets()
        track[is_epoch], position[is_epoch] = (
            np.flatnonzero(is_epoch)[first_epoch],
            start / sfreq[is_epoch] - tmin[is_epoch],
        )
        placed = trials.take(np.arange(len(trials)))
        placed.track, placed.position, placed.in_order = track, position, in_order
        return with_blocks(placed, is_epoch)

    def recording_facts(self) -> RecordingFacts:
        cleaned = [part for part in self._cleaned_potentials if part is not None]
        return RecordingFacts(
            signal_channels=list(self.outline.ch_names) if self._cleaned_potentials else None,
            signal_l_freq=min(self._l_freqs, default=0.0),
            cleaned_eye_potentials=np.concatenate(cleaned)
            if 0 < len(cleaned) == len(self._cleaned_potentials)
            else None,
            files=np.array(self._files),
            eye_channels=self._eyes or [],
            eye_potentials=np.concatenate(self._potentials or [np.empty((len(self._files), 0))]),
            signal_end=self.outline.span[1] if self.outline.is_epoched else None,
            has_unplaced_epochs=any(np.isnan(onset) for _, onset, *_ in self._facts),
            knows_cue=self._knows_cue,
            doubts=[list(doubt) for doubt in (*self.doubts, *merged_doubts(self._file_doubts))],
        )
