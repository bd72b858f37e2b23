"""What every reader is given and what it returns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mibench.core.errors import InputError

MICROVOLTS_PER = {"V": 1e6, "mV": 1e3, "uV": 1.0, "nV": 1e-3}
_UNIT_PREFIXES = {"": "V", "m": "mV", "milli": "mV", "u": "uV", "μ": "uV", "micro": "uV", "n": "nV", "nano": "nV"}
_WHOLE_NUMBER = re.compile(r"([+-]?\d{1,18})(?:[.,]0*)?")


class NotARecording(InputError):
    """A sound file that holds no signals. In a folder it is passed over with a note."""


class Mark(NamedTuple):
    onset: float  # seconds from the first sample
    name: str
    duration: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Hints:
    """The user's answers to what a file leaves open; each is the `dataset` key of that name."""

    sfreq: float | None = None
    signals: str | None = None
    events: str | None = None
    axes: Sequence[str] | None = None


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
    events: dict[str, list[Mark]] = field(default_factory=dict)
    spare_events: dict[str, list[Mark]] = field(default_factory=dict)  # the same events under other names
    tmin: float | None = None
    ids: dict[str, str] = field(default_factory=dict)  # subject, session and run, where the file holds them
    clock: np.ndarray | None = None  # each sample's time, for a file with timestamps
    marked_bad: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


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
