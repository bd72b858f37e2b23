"""Facts that are lost when trials are cut and filtered: each trial's time and file, and measures of its raw signal."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from mibench.core.threads import limited_threads
from mibench.data.blocks import with_blocks
from mibench.data.class_processing import ClassProcessingFinder
from mibench.data.copies import Signatures
from mibench.data.dataset import Outline
from mibench.data.electrodes.names import find_channels, is_eog
from mibench.data.notes import merged_doubts
from mibench.data.overlaps import OverlapFinder
from mibench.data.recording import Doubt, Event, Recording
from mibench.data.signatures import signature_channels, signatures_of
from mibench.data.trials import Trials
from mibench.preprocessing.epoching import Cut, TrialFormat, unfiltered_trials
from mibench.preprocessing.eyes import eye_potentials
from mibench.preprocessing.regions import EYES, band_powers, region_channels


@dataclass(frozen=True, kw_only=True)
class PoolFacts:
    """What the judge needs to know about the members of a pool."""

    person_of: dict[str, str]  # As in `Trials`.
    copies: list[list[int]]  # The numbers of each two recordings of different members that hold the same trials.
    similar: list[list[str]]  # Pairs of subjects who may be one person, which nothing proves.
    without_eyes: list[str]  # The members that lack some of `eye_channels`.
    unplaced_cues: dict[str, float]  # The length of the epochs of each member in which the cue's time is unknown.


@dataclass(frozen=True, kw_only=True)
class RecordingFacts:
    """What the judge needs to know about a dataset's recordings. The arrays have a row for each trial."""

    files: np.ndarray  # Each trial's file, as `Recording.source` names it.
    recordings: np.ndarray  # The number of each trial's recording. A file may hold several.
    signature_bits: np.ndarray
    regions: dict[str, list[str]]  # The channels beside the eyes, at the temples and over the motor cortex.
    band_powers: np.ndarray  # (trials, frames, bands, channels), with the channels in the order of `regions`.
    eye_potentials: np.ndarray  # (trials, features)
    class_processing: dict[str, list[str]]  # The subjects that have each mark of a step that knew the classes.
    signal_end: float | None  # Where already epoched data ends, in seconds from the cue. None for continuous data.
    has_unplaced_epochs: bool  # Whether some epochs came without their time in the recording.
    knows_cue: bool  # False if the data came as epochs, and nothing says where in them the cue lies.
    doubts: list[list[str]]  # Each is a caveat's code and its text.
    signal_channels: list[str] | None = None  # The channels that `preprocessing.signal` is given, if it has steps.
    signal_l_freq: float = 0.0  # The lowest edge at which those steps have high-passed any recording.
    # The potentials of the frontal electrodes among `eye_channels` after those steps, if the steps keep them all.
    cleaned_eye_potentials: np.ndarray | None = None
    is_resampled: bool = False  # Whether some recordings have another rate than the trials.
    pool: PoolFacts | None = None

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> Self:
        """Return the facts that `dataclasses.asdict` has converted."""
        return cls(**fields | {"pool": fields["pool"] and PoolFacts(**fields["pool"])})

    def take(self, rows: np.ndarray) -> Self:
        """Return the facts of some of the trials."""
        cleaned = None if self.cleaned_eye_potentials is None else self.cleaned_eye_potentials[rows]
        names = ("files", "recordings", "signature_bits", "band_powers", "eye_potentials")
        return replace(self, cleaned_eye_potentials=cleaned, **{name: getattr(self, name)[rows] for name in names})

    @property
    def eye_channels(self) -> list[str]:
        return self.regions[EYES]

    @property
    def signatures(self) -> Signatures:
        return Signatures(self.signature_bits, self.recordings)


def trial_signatures(
    recording: Recording, cues: Sequence[Event], channels: Sequence[str], span: TrialFormat
) -> np.ndarray:
    """Return the signature of each cue's trial. `channels` are those that a model takes from the recording."""
    trials = unfiltered_trials(recording, signature_channels(tuple(channels)), cues, span)
    return signatures_of(trials, recording.sfreq, span.n_times / span.sfreq)


def _varies(recording: Recording, channel: str) -> bool:
    """Return whether the recording has this channel, and it is not flat."""
    return channel in recording.ch_names and np.nanstd(recording.signals[..., recording.ch_names.index(channel), :]) > 0


@dataclass
class FactsCollector:
    """Collects the `RecordingFacts`. Call `add` with each recording and its trials, in the order of the trials."""

    outline: Outline
    trial_format: TrialFormat
    passband: tuple[float, float]
    doubts: list[Doubt] = field(default_factory=list)  # These concern the dataset as a whole.
    regions: dict[str, list[str]] = field(default_factory=dict)  # By default, they follow from the first recording.
    _signatures: list[np.ndarray] = field(default_factory=list)
    _band_powers: list[np.ndarray] = field(default_factory=list)
    _potentials: list[np.ndarray] = field(default_factory=list)
    _cleaned_potentials: list[np.ndarray | None] = field(default_factory=list)
    _l_freqs: list[float] = field(default_factory=list)
    _files: list[str] = field(default_factory=list)
    # For each trial: the row of its recording's first trial, its onset, and the recording's `tmin`, `sfreq`,
    # `is_epoched` and `in_order`.
    _facts: list[tuple[int, float, float, float, bool, bool]] = field(default_factory=list)
    _file_doubts: list[tuple[str, Doubt]] = field(default_factory=list)
    _knows_cue: bool = True
    _is_resampled: bool = False
    _overlaps: OverlapFinder = field(default_factory=OverlapFinder)
    _class_processing: ClassProcessingFinder = field(default_factory=ClassProcessingFinder)

    def add(self, recording: Recording, part: Cut) -> None:
        if not part.events:
            return
        cleaned, recording = recording, recording.as_recorded or recording
        self._file_doubts += [(recording.source, doubt) for doubt in recording.doubts]
        self._knows_cue &= recording.knows_cue
        self._is_resampled |= cleaned.sfreq != self.trial_format.sfreq
        taken = self.trial_format.ch_names if cleaned is recording else self.outline.ch_names
        with limited_threads(1):  # The matrices are small, and the other cores are busy.
            self._signatures.append(trial_signatures(recording, part.events, taken, self.trial_format))
            self._measure_regions(recording, cleaned, part.events)
        if recording.is_epoched:
            # Overlaps between epochs are found from their signals, because MNE makes up times for epochs without any.
            channels = find_channels(self.outline.all_channels, recording.ch_names)[0]
            labels = np.unique([str(event.label) for event in part.events], return_inverse=True)[1]
            self._overlaps.add(recording.signals[np.ix_(recording.indices_of(part.events), channels)], labels)
            if len(channels) == len(self.outline.all_channels):  # The files for a prediction may differ in them.
                self._class_processing.add(recording, channels)
        first, flags = len(self._files), (recording.is_epoched, recording.in_order)
        self._facts += [(first, event.onset, recording.tmin, recording.sfreq, *flags) for event in part.events]
        self._files += [recording.source] * len(part.events)

    def _measure_regions(self, recording: Recording, cleaned: Recording, cues: Sequence[Event]) -> None:
        self.regions = self.regions or region_channels([*self.outline.all_channels, *recording.spare_eog])
        eyes, trial_format = self.regions[EYES], self.trial_format
        channels = [name for names in self.regions.values() for name in names]
        trials = unfiltered_trials(recording, channels, cues, trial_format)
        self._band_powers.append(band_powers(trials, recording.sfreq, trial_format.tmin, self.passband))
        span = trial_format.tmin, trial_format.n_times / trial_format.sfreq
        if eyes:
            self._potentials.append(eye_potentials(recording, eyes, cues, *span))
        if cleaned is not recording:
            self._l_freqs.append(cleaned.l_freq)
            frontal = [name for name in eyes if not is_eog(name)]
            are_kept = frontal and all(_varies(cleaned, name) for name in frontal)
            self._cleaned_potentials.append(eye_potentials(cleaned, frontal, cues, *span) if are_kept else None)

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
            recordings=np.repeat(np.arange(len(self._signatures)), list(map(len, self._signatures))),
            signature_bits=np.concatenate(self._signatures),
            regions=self.regions,
            band_powers=np.concatenate(self._band_powers),
            class_processing=self._class_processing.marks(),
            eye_potentials=np.concatenate(self._potentials or [np.empty((len(self._files), 0))]),
            signal_end=self.outline.span[1] if self.outline.is_epoched else None,
            has_unplaced_epochs=any(np.isnan(onset) for _, onset, *_ in self._facts),
            knows_cue=self._knows_cue,
            is_resampled=self._is_resampled,
            doubts=[list(doubt) for doubt in (*self.doubts, *merged_doubts(self._file_doubts))],
        )
