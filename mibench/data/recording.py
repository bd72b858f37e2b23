"""A recording as read from its file, before it is filtered and cut into trials."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

SIMULATED_MARK = "Simulated by mibench"  # `mibench simulate` writes this as the description of its files.
SIMULATED_NOTE = "it is simulated EEG, not a real recording."
USUAL_TRIAL_SECONDS = 4.0
# A segment of one class that is at least this long is a block of trials, not a single trial.
MIN_BLOCK_SECONDS = 3 * USUAL_TRIAL_SECONDS


@dataclass(frozen=True)
class Event:
    """An event in a recording. It is a cue if it has a label."""

    onset: float  # Seconds from the first sample, or NaN for an epoch whose time is unknown.
    name: str  # The name that the file gives it.
    label: str | None = None  # The class that it cues, if any.
    fault: str = ""  # Why its trial must be dropped, worded to follow "each", as in "is marked as rejected".
    number: int | None = None  # Its trial's number, if that is not its position among the recording's cues.


class Doubt(NamedTuple):
    """An assumption about the data that could change a score. The judge reports it as a caution on that score."""

    code: str
    text: str


@dataclass(frozen=True, kw_only=True)
class Recording:
    """Continuous or epoched signals in microvolts, with canonical channel names.

    Continuous `signals` have the shape (channels, samples). Epoched ones, which the manual calls ready epochs, have the
    shape (epochs, channels, samples). They have one event per epoch, and start `tmin` seconds after their cue. NaN
    marks missing samples. A trial that contains one is dropped, and the result reports it.
    """

    signals: np.ndarray
    sfreq: float
    ch_names: tuple[str, ...]
    events: tuple[Event, ...] = ()
    tmin: float = 0.0
    trial_end: float = np.inf  # The seconds from the cue at which a trial ends by default, if its epoch goes on.
    subject: str = "1"
    session: str = "1"
    run: str = "1"
    source: str = ""  # Its name in messages. This is a file name, never an absolute path.
    in_order: bool = True  # Whether the order of the runs, and of its epochs, is the order in which they were recorded.
    # EOG signals by channel name. They are used to measure eye movements, and are never given to a model.
    spare_eog: dict[str, np.ndarray] = field(default_factory=dict)
    bad_channels: tuple[tuple[str, str], ...] = ()  # Pairs of a channel and the reason why it is bad.
    knows_cue: bool = True  # This is false for epochs if neither the file nor the user says when the cue occurs.
    # The start of the file's own time axis. It is only suggested to the user, and does not set `tmin`.
    likely_tmin: float | None = None
    # The seconds by which the cues were moved from the file's trial-start markers. Stored configurations and models
    # may count from those markers.
    cue_delay: float = 0.0
    # The start and end of each bad span, and the reason that is given for dropping a trial that overlaps it.
    bad_spans: tuple[tuple[float, float, str], ...] = ()
    notes: tuple[str, ...] = ()  # Everything that was assumed, repaired or left out while reading.
    doubts: tuple[Doubt, ...] = ()
    # The counts of the values in each field or column that could hold the classes, and is not the source of `events`.
    other_sources: dict[str, Counter[str]] = field(default_factory=dict)
    # If `preprocessing.signal` has changed the signals, this is the recording from before, for the judge.
    as_recorded: "Recording | None" = None
    l_freq: float = 0.0  # The edge in Hz at which those steps have high-passed it, as MNE's `info` records that.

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

    def with_note(self, note: str) -> Self:
        return replace(self, notes=(*self.notes, note))

    def for_span(self, tmin: float) -> Self:
        """Return the recording with the cues from which a trial that starts at `tmin` is to be measured.

        If the cues were moved, a `tmin` that is about as long as that delay, or longer, must have been counted from the
        trial-start markers. The cues are then moved back to those markers.
        """
        if not self.cue_delay or tmin < self.cue_delay - 0.5:
            return self
        note = (
            "the span starts so late that it is counted from each trial's start. "
            "With dataset.epoch_start it is counted from the cue."
        )
        events = tuple(replace(event, onset=event.onset - self.cue_delay) for event in self.events)
        return replace(self, events=events, cue_delay=0.0).with_note(note)

    def indices_of(self, events: Sequence[Event]) -> list[int]:
        """Return the indices of `events` in `self.events`. They are matched by identity, since two may be equal."""
        chosen = set(map(id, events))
        return [index for index, event in enumerate(self.events) if id(event) in chosen]
