"""The types that all readers share: the `Hints` that they take and the `Contents` that they return."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mibench.core.errors import InputError
from mibench.data.electrodes.headsets import DefaultSites
from mibench.data.electrodes.names import names_a_site
from mibench.data.recording import Doubt

MICROVOLTS_PER = {"V": 1e6, "mV": 1e3, "uV": 1.0, "nV": 1e-3}
CSD_UNIT = "mV/m²"  # A current source density is kept in this unit, and is never taken for a voltage.
_UNIT_PREFIXES = {"": "V", "m": "mV", "milli": "mV", "u": "uV", "μ": "uV", "micro": "uV", "n": "nV", "nano": "nV"}
_OTHER_UNITS = re.compile(
    r"[mk]?(n|g|m|pa|hz|ohms?|ω)|newtons?|kgf|lbf?|l(u)?x|cd.*|%|percent|bpm|(deg|°|rad|m/s|dps).*|[cd]m|px|pixels?|db"
    r"|[muμ]?[st]|sec\w*|mmhg|bool\w*"
)
_WHOLE_NUMBER = re.compile(r"([+-]?\d{1,18})(?:[.,]0*)?")


class NotARecording(InputError):
    """An undamaged file that holds no signals. When a folder is read, such a file is skipped with a note."""


class Mark(NamedTuple):
    """An event as the file stores it, before it is assigned to a class."""

    onset: float  # seconds from the first sample
    name: str
    duration: float = 0.0


class Flaw(NamedTuple):
    """A span, a discontinuity or a trial that the file shows to be unusable.

    `start` and `end` are seconds from the first sample, or epoch indices if the file is already epoched. The kinds are:
    a "seam", which is a discontinuity at `start`; a "gap", in which nothing was recorded; an "artifact"; and a rejected
    "trial", whose cue lies between `start` and `end`.
    """

    kind: str
    start: float
    end: float
    name: str  # the event or channel that marks the flaw
    channel: str = ""  # the affected channel, or "" if all are affected


@dataclass(frozen=True, kw_only=True)
class Hints:
    """What the user states about a file. The first five fields are the `dataset` keys of the same names."""

    sfreq: float | None = None
    signals: str | None = None
    events: str | None = None
    axes: Sequence[str] | None = None
    epoch_start: float | None = None
    # Whether a name is one of `dataset.classes`. It is None if that key is not set.
    is_class: Callable[[str], object] | None = None
    # The file's path names a class, so the file may be as short as one trial.
    may_be_short: bool = False
    # The file is the user's own, so it is read up to a damaged end. A damaged download is refused instead.
    allow_truncated: bool = False


@dataclass(kw_only=True)
class Contents:
    """One recording as its file stores it, with all its channels and with its events grouped by event source.

    An event source is anything that holds events, such as the annotations, a trigger channel or a table's column.

    `signals` is (channels, samples), or (epochs, channels, samples) with one mark per epoch in each event source. If
    `unit` is set, it is the EEG's unit according to the file or its format, and `signals` has been converted to
    microvolts. If it is None, `signals` holds the numbers as they were stored.
    """

    signals: np.ndarray
    sfreq: float
    names: list[str]
    kinds: list[str]  # per channel: "eeg", "eog", "trigger" or "other"
    unit: str | None = None
    # These event sources are used by default, and are merged.
    events: dict[str, list[Mark]] = field(default_factory=dict)
    # These hold the same events under other names, such as numeric codes in place of descriptions.
    alias_events: dict[str, list[Mark]] = field(default_factory=dict)
    # These are other columns or variables, which may hold the classes if `events` does not.
    candidate_events: dict[str, list[Mark]] = field(default_factory=dict)
    # These are used only if `dataset.events` names them.
    optional_events: dict[str, list[Mark]] = field(default_factory=dict)
    # These are an event source's events by their stored values, where decoding split those values into several codes or
    # dropped zeros that may be a class. They are used instead if they match the classes better.
    as_stored: dict[str, list[Mark]] = field(default_factory=dict)
    flaws: list[Flaw] = field(default_factory=list)
    # The seconds from the cue to the start of an epoch, or to the start of a trial whose cue is not stored.
    tmin: float | None = None
    # The `tmin` that a time axis stored with the epochs suggests. It is not applied.
    likely_tmin: float | None = None
    # The seconds by which the cues were moved from the stored trial starts, as in `Recording`.
    cue_delay: float = 0.0
    ids: dict[str, str] = field(default_factory=dict)  # subject, session and run, where the file holds them
    # The subject that its header names. Unlike `ids`, it counts only if the headers of a folder name several people.
    header_subject: str = ""
    whole_class: str = ""  # the class of all of a continuous recording, as its variable names it
    # What the reader had to guess, among "axes" and "rate". If the result is implausible, the file is refused.
    guesses: tuple[str, ...] = ()
    clock: np.ndarray | None = None  # each sample's time, for a file with timestamps
    # The index in `signals` of each stored sample, if room was left for gaps.
    stored_samples: np.ndarray | None = None
    pauses: list[int] = field(default_factory=list)  # the samples that follow a pause
    has_exact_times: bool = True  # whether the timestamps were evenly spaced
    measured_rate: float | None = None  # the sampling rate that the timestamps give
    is_rate_measured: bool = False  # whether `sfreq` comes from the timestamps because no rate is stated
    start_time: float | None = None  # the Unix time of the first sample
    # The seconds that were cropped from the start of a FIF file. Its annotations' onsets still include them.
    first_time: float = 0.0
    default_sites: DefaultSites | None = None
    has_only_electrodes: bool = False  # whether the format says that all its channels of the kind "eeg" are on the head
    marked_bad: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    @property
    def eeg_rows(self) -> list[int]:
        return [row for row, kind in enumerate(self.kinds) if kind == "eeg"]

    @property
    def has_events(self) -> bool:
        """Whether there are events, or a trigger channel that has not been decoded yet."""
        return bool(any(self.events.values()) or self.candidate_events or "trigger" in self.kinds)


def set_aside_by_unit(contents: Contents, units: Sequence[str]) -> None:
    """Mark the channels in newtons, lux, percent and similar units as not EEG.

    Nothing changes if all the EEG channels have such units. A channel with an electrode's name always stays EEG.
    """
    rows = contents.eeg_rows
    non_voltage_rows = [row for row in rows if _OTHER_UNITS.fullmatch(units[row].strip().casefold())]
    for row in non_voltage_rows if len(non_voltage_rows) < len(rows) else ():
        if not names_a_site(contents.names[row]):
            contents.kinds[row] = "other"


def unit_of(text: object) -> str | None:
    """Return the key of `MICROVOLTS_PER` for a spelling such as `µV` or `microvolts`, or None if it is no voltage."""
    match = re.fullmatch(r"(\w*?)[ -]?v(?:olts?)?", str(text).strip().casefold())
    return _UNIT_PREFIXES.get(match[1]) if match else None


def event_name(value: object) -> str:
    """Return a stored value as an event's name: trimmed text, with a whole number such as `1.000000` written as `1`."""
    text = (value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)).strip("\0").strip()
    whole_number = _WHOLE_NUMBER.fullmatch(text)
    if whole_number:
        return str(int(whole_number[1]))
    return event_name(float(text)) if re.fullmatch(r"-?\d\.\d+[eE]\+0\d", text) else text


def numbered_channels(count: int) -> list[str]:
    return [f"Ch{number}" for number in range(1, count + 1)]
