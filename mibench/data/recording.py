"""A recording as read from its file, before it is filtered and cut into trials."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

SIMULATED_MARK = "Simulated by mibench"  # the description in a file that `mibench simulate` wrote
USUAL_TRIAL_SECONDS = 4.0
LONG_SECONDS = 3 * USUAL_TRIAL_SECONDS  # A stretch of one class that is this long is a block, and not a trial.
SIMULATED_NOTE = "it is simulated EEG, and no real recording."


@dataclass(frozen=True)
class Event:
    onset: float  # seconds from the first sample; NaN for ready epochs whose place is unknown
    name: str  # as the file spells it
    label: str | None = None  # the class that it cues, if any
    fault: str = ""  # why its trial is to be dropped, as in "each ..."


class Doubt(NamedTuple):
    """A guess about the data that could change a score. The judge puts it beside that score, as a caution."""

    code: str
    text: str


@dataclass(frozen=True, kw_only=True)
class Recording:
    """Signals in microvolts, with canonical channel names.

    `signals` is (channels, samples) if continuous. Ready epochs are (epochs, channels, samples), have
    one event per epoch, and start `tmin` seconds after their cue. NaN marks samples that are missing:
    a trial that touches one is dropped, and the result says so.
    """

    signals: np.ndarray
    sfreq: float
    ch_names: tuple[str, ...]
    events: tuple[Event, ...] = ()
    tmin: float = 0.0
    subject: str = "1"
    session: str = "1"
    run: str = "1"
    source: str = ""  # how messages name it: a file name, never an absolute path
    in_order: bool = True  # whether its run, and its epochs, are stored in the order of time
    spare_eog: dict[str, np.ndarray] = field(default_factory=dict)  # by name: EOG that no model is to be given
    bad_channels: tuple[tuple[str, str], ...] = ()  # (channel, why)
    knows_cue: bool = True  # false for ready epochs of which nothing says where the cue lies
    likely_tmin: float | None = None  # where the file's own time axis starts, which `tmin` does not follow
    moved_cues: float = 0.0  # by how many seconds its cues lie after the trials' starts, where release 1 cut them
    bad_spans: tuple[tuple[float, float, str], ...] = ()  # (start, end, why a trial that touches it is dropped)
    notes: tuple[str, ...] = ()  # whatever was assumed, repaired or left out while reading
    doubts: tuple[Doubt, ...] = ()

    @property
    def is_epoched(self) -> bool:
        return self.signals.ndim == 3

    @property
    def is_one_trial(self) -> bool:
        return self.is_epoched and len(self.signals) == 1

    @property
    def ids(self) -> dict[str, str]:
        return {"subject": self.subject, "session": self.session, "run": self.run}

    @property
    def seconds(self) -> float:
        """The length of the recording, or of one of its epochs."""
        return self.signals.shape[-1] / self.sfreq

    @property
    def cues(self) -> list[Event]:
        return [event for event in self.events if event.label is not None]

    def noting(self, note: str) -> Self:
        return replace(self, notes=(*self.notes, note))

    def for_span(self, tmin: float) -> Self:
        """With its cues at the trials' starts, if a span that begins so late can only be counted from there."""
        if not self.moved_cues or tmin < self.moved_cues - 0.5:
            return self
        note = "the span is counted from each trial's start all the same. With dataset.epoch_start it is from the cue."
        events = tuple(replace(event, onset=event.onset - self.moved_cues) for event in self.events)
        return replace(self, events=events, moved_cues=0.0).noting(note)

    def places_of(self, events: Sequence[Event]) -> list[int]:
        """Where some of its events stand among all. Two may be equal, so they are told apart by identity."""
        chosen = set(map(id, events))
        return [place for place, event in enumerate(self.events) if id(event) in chosen]
