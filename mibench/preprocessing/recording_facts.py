"""Facts that are lost when trials are cut from recordings: each trial's time and file, and the eye potentials."""

from dataclasses import dataclass, field

import numpy as np

from mibench.data.blocks import with_blocks
from mibench.data.dataset import Outline
from mibench.data.electrodes.names import find_channels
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


@dataclass
class FactsCollector:
    """Collects the `RecordingFacts`. Call `add` with each recording and its trials, in the order of the trials."""

    outline: Outline
    trial_format: TrialFormat
    doubts: list[Doubt] = field(default_factory=list)  # These concern the dataset as a whole.
    _eyes: list[str] | None = None
    _potentials: list[np.ndarray] = field(default_factory=list)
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
        self._file_doubts += [(recording.source, doubt) for doubt in recording.doubts]
        self._knows_cue &= recording.knows_cue
        if self._eyes is None:
            self._eyes = eye_channels([*self.outline.all_channels, *recording.spare_eog])
        if self._eyes:
            span = self.trial_format.tmin, self.trial_format.n_times / self.trial_format.sfreq
            self._potentials.append(eye_potentials(recording, self._eyes, part.events, *span))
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
        return RecordingFacts(
            files=np.array(self._files),
            eye_channels=self._eyes or [],
            eye_potentials=np.concatenate(self._potentials or [np.empty((len(self._files), 0))]),
            signal_end=self.outline.span[1] if self.outline.is_epoched else None,
            has_unplaced_epochs=any(np.isnan(onset) for _, onset, *_ in self._facts),
            knows_cue=self._knows_cue,
            doubts=[list(doubt) for doubt in (*self.doubts, *merged_doubts(self._file_doubts))],
        )
