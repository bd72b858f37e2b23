"""What every reader is given and what it returns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mibench.core.errors import InputError
from mibench.data.electrodes.headsets import DefaultSites
from mibench.data.electrodes.names import names_a_site
from mibench.data.recording import Doubt

MICROVOLTS_PER = {"V": 1e6, "mV": 1e3, "uV": 1.0, "nV": 1e-3}
_UNIT_PREFIXES = {"": "V", "m": "mV", "milli": "mV", "u": "uV", "μ": "uV", "micro": "uV", "n": "nV", "nano": "nV"}
_OTHER_UNITS = re.compile(
    r"[mk]?(n|g|m|pa|hz|ohms?|ω)|newtons?|kgf|lbf?|l(u)?x|cd.*|%|percent|bpm|(deg|°|rad|m/s|dps).*|[cd]m|px|pixels?|db"
    r"|[muμ]?[st]|sec\w*|mmhg|bool\w*"
)
_WHOLE_NUMBER = re.compile(r"([+-]?\d{1,18})(?:[.,]0*)?")


class NotARecording(InputError):
    """A sound file that holds no signals. In a folder it is passed over with a note."""


class Mark(NamedTuple):
    onset: float  # seconds from the first sample
    name: str
    duration: float = 0.0


class Flaw(NamedTuple):
    """What a file marks as unsound. Times are seconds from the first sample, or the numbers of ready epochs."""

    kind: str  # a "seam" at `start`, a "gap" with no samples, an "artifact", or a rejected "trial" with its cue inside
    start: float
    end: float
    name: str
    channel: str = ""  # if it concerns only one


@dataclass(frozen=True, kw_only=True)
class Hints:
    """The user's answers to what a file leaves open; each is the `dataset` key of that name."""

    sfreq: float | None = None
    signals: str | None = None
    events: str | None = None
    axes: Sequence[str] | None = None
    epoch_start: float | None = None
    # These two are no keys.
    may_be_short: bool = False  # its path names a class, so it may be one trial
    is_only_copy: bool = False  # a user's own file is read up to a damaged end, and a download is not


@dataclass(kw_only=True)
class Contents:
    """One recording as its file has it: every channel, and each source of events apart.

    `signals` is (channels, samples), or (epochs, channels, samples) with one mark per epoch in each
    source. It is in microvolts if `unit` is true to the file, and holds the bare numbers if that is None.
    """

    signals: np.ndarray
    sfreq: float
    names: list[str]
    kinds: list[str]  # per channel: "eeg", "eog", "trigger" or "other"
    unit: str | None = None
    events: dict[str, list[Mark]] = field(default_factory=dict)  # these are pooled
    spare_events: dict[str, list[Mark]] = field(default_factory=dict)  # the same events under other names
    rival_events: dict[str, list[Mark]] = field(default_factory=dict)  # other columns, which may hold the classes
    named_events: dict[str, list[Mark]] = field(default_factory=dict)  # count only if `dataset.events` names them
    as_stored: dict[str, list[Mark]] = field(default_factory=dict)  # of a source whose bits or cells were taken apart
    flaws: list[Flaw] = field(default_factory=list)
    tmin: float | None = None  # from the cue to the start of an epoch, or of a trial whose cue is not stored
    likely_tmin: float | None = None  # by a time axis beside ready epochs
    moved_cues: float = 0.0  # as in `Recording`
    ids: dict[str, str] = field(default_factory=dict)  # subject, session and run, where the file holds them
    clock: np.ndarray | None = None  # each sample's time, for a file with timestamps
    measured_rate: float | None = None  # that its timestamps give
    is_rate_measured: bool = False  # and nothing states one
    start_time: float | None = None  # of the first sample, in Unix time
    first_time: float = 0.0  # what was cropped from the start of a FIF file, which its annotations still count
    default_sites: DefaultSites | None = None
    marked_bad: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    @property
    def eeg_rows(self) -> list[int]:
        return [row for row, kind in enumerate(self.kinds) if kind == "eeg"]

    @property
    def has_events(self) -> bool:
        """Or a channel of triggers, which is not read yet."""
        return bool(any(self.events.values()) or self.rival_events or "trigger" in self.kinds)


def set_aside_by_unit(contents: Contents, units: Sequence[str]) -> None:
    """Take channels in newtons, lux, percent and the like as not EEG, unless all are, or they are named for sites."""
    rows = contents.eeg_rows
    foreign = [row for row in rows if _OTHER_UNITS.fullmatch(units[row].strip().casefold())]
    for row in foreign if len(foreign) < len(rows) else ():
        if not names_a_site(contents.names[row]):
            contents.kinds[row] = "other"


def unit_of(text: object) -> str | None:
    """The key of `MICROVOLTS_PER` that `µV`, `microvolts` and the like stand for."""
    match = re.fullmatch(r"(\w*?)[ -]?v(?:olts?)?", str(text).strip().casefold())
    return _UNIT_PREFIXES.get(match[1]) if match else None


def event_name(value: object) -> str:
    """Spell an event as its file does, but trimmed, and with `1.000000` as `1`."""
    text = (value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)).strip("\0").strip()
    whole = _WHOLE_NUMBER.fullmatch(text)
    if whole:
        return str(int(whole[1]))
    return event_name(float(text)) if re.fullmatch(r"-?\d\.\d+[eE]\+0\d", text) else text


def numbered_channels(count: int) -> list[str]:
    return [f"Ch{number}" for number in range(1, count + 1)]
