"""The column names that headsets and their software use, and the column order of their files without a header."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

# These expressions match names in lower case, with a space in place of each `_`, `.` and `-`. They have priority over
# the general rules in `channel_kind`.
KINDS_BY_DEVICE = {
    "Emotiv": {
        "trigger": r"marker ?value ?int|(eeg )?marker ?hardware|hardware ?marker",
        "other": r"(eeg )?(raw ?cq|interpolated?|battery.*|highbitflex|saturationflag|fw(buffersize|clocktime))"
        r"|(cq|eq|pow|mot|pm|mc|fe) .*|or ?time ?stamp.*|gyro[xy]|sync|marker ?(index|type)",
    },
    "Muse": {
        "trigger": r"elements",
        "other": r"(delta|theta|alpha|beta|gamma|hsi) .*|headbandon|mellow|concentration|optics\d+",
    },
    "Unicorn": {"other": r"(acc|gyr) ?[xyz]|cnt|bat|valid|dt|delta ?time"},
    "OpenViBE": {"trigger": r"stimulations?", "other": r"event (date|duration)|end time"},
    "BioSemi": {"other": r"exg?[1-8]( .*)?|(gsr|erg)[12]|ana[1-8]|(aib\d+|sync1)( box\d)?"},
}
# These channels flag the samples that were not really measured. Each has the test that finds those samples.
FLAGS = {
    r"(eeg )?interpolated?|(is )?(bad|arti?e?facts?|rejected)": lambda values: values > 0,
    r"valid|validation( indicator)?|headbandon": lambda values: values == 0,
}

_CYTON = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")
_DAISY = (*_CYTON, "F7", "F8", "F3", "F4", "T7", "T8", "P3", "P4")
_UNICORN = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
UNIX_TIME = 1e9  # A larger timestamp is Unix time, and not the time since the start of the recording.


@dataclass(frozen=True)
class DefaultSites:
    """The default electrode sites of a device whose files do not name them."""

    device: str
    sites: tuple[str, ...]
    sfreq: float | None = None  # This is set if the device has only one rate.


@dataclass(frozen=True)
class HeadsetColumns:
    """The columns that a device writes to a file or stream without naming them."""

    device: str
    columns: str  # `Accel*3` means three columns. `channel_kind` must recognise every name other than EEG.
    sfreq: float
    sites: tuple[str, ...] = ()

    @property
    def names(self) -> list[str]:
        names: list[str] = []
        for word, _, count in (part.partition("*") for part in self.columns.split()):
            stem = "Ch" if word == "EEG" else f"{word} "
            names += [f"{stem}{number + 1}" for number in range(int(count))] if count else [word]
        return names

    @property
    def default_sites(self) -> DefaultSites | None:
        return DefaultSites(self.device, self.sites) if self.sites else None


_BRAINFLOW = (
    ("OpenBCI Cyton", "Counter EEG*8 Accel*3 Other*7 Analog*3", (250, 1000), _CYTON),
    ("OpenBCI Cyton and Daisy", "Counter EEG*16 Accel*3 Other*7 Analog*3", (125, 1000), _DAISY),
    ("OpenBCI Ganglion", "Counter EEG*4 Accel*3 Impedance*5", (200,), ()),
    ("OpenBCI Ganglion", "Counter EEG*4 Accel*3 Other*7 Analog*3 Impedance*5", (1600,), ()),
    ("BrainFlow's synthetic board", "Counter EEG*16 Accel*3 Gyro*3 Other*7", (250,), ()),
    ("Unicorn", "EEG*8 Accel*3 Gyro*3 Battery Counter Validation", (250,), _UNICORN),
    ("Muse", "Counter EEG*4 Aux", (256,), ("TP9", "AF7", "AF8", "TP10")),
    ("Neurosity", "Counter EEG*8 Other", (256,), ()),
)
LAYOUTS = (
    # BrainFlow has had a marker column since its version 3.9.
    *(
        HeadsetColumns(device, f"{columns} {end}", float(rate), sites)
        for end in ("Timestamp Marker", "Timestamp")
        for device, columns, rates, sites in _BRAINFLOW
        for rate in rates
        if end != "Timestamp" or rate != 256  # The 256 Hz boards were added after that version.
    ),
    # g.tec's recorder and its LSL sender differ in the order of two columns.
    *(
        HeadsetColumns("Unicorn", f"EEG*8 Accel*3 Gyro*3 {pair} Validation {end}", 250.0, _UNICORN)
        for pair in ("Battery Counter", "Counter Battery")
        for end in ("", "Trigger", "DT Trigger")
    ),
)
# These devices number their channels. Each entry has the expression for those names, one for another channel that must
# be present, the first number, and the sites.
_NUMBERED = (
    (r"(?:EXG|EEG) Channel (\d+)", "", 0, DefaultSites("OpenBCI", _CYTON)),
    (r"(?:EXG|EEG) Channel (\d+)", "", 0, DefaultSites("OpenBCI", _DAISY)),
    (r"EEG ?(\d+)", r"valid|validation indicator", 1, DefaultSites("Unicorn", _UNICORN, 250.0)),
)


def layout_of(columns: Sequence[np.ndarray], rate: float | None) -> HeadsetColumns | None:
    """Return the device layout that unnamed columns match, or None.

    It is recognised by the number of columns, the rate, and the positions of the counter and the timestamp or
    validation column.
    """

    def fits(layout: HeadsetColumns) -> bool:
        # A table of few columns could come from any device, so its rate must match closely. With many columns, the rate
        # may be off because of lost samples.
        low, high = (0.7, 1.15) if len(columns) > 12 else (0.99, 1.01)
        if len(layout.names) != len(columns) or (rate and not low < rate / layout.sfreq < high):
            return False
        named = dict(zip(layout.names, columns, strict=True))
        if "Timestamp" in named:
            counter = named["Counter"]
            return bool(np.nanmedian(named["Timestamp"]) > UNIX_TIME and np.mean(counter % 1 == 0) > 0.99)
        return bool(np.mean(np.diff(named["Counter"]) == 1) > 0.9 and np.isin(named["Validation"], (0, 1)).all())

    if any(column.dtype.kind != "f" or len(column) < 2 for column in columns):
        return None
    return next(filter(fits, LAYOUTS), None)


def default_sites(eeg_names: Sequence[str], all_names: Sequence[str]) -> DefaultSites | None:
    """Return the default sites, in the order of `eeg_names`, if the channels are numbered as a known device does."""
    for regex, required, first, default in _NUMBERED:
        numbers = [int(match[1]) - first for name in eeg_names if (match := re.fullmatch(regex, name, re.IGNORECASE))]
        is_whole = len(numbers) == len(eeg_names) and sorted(numbers) == list(range(len(default.sites)))
        if is_whole and (not required or any(re.fullmatch(required, name, re.IGNORECASE) for name in all_names)):
            return DefaultSites(default.device, tuple(default.sites[number] for number in numbers), default.sfreq)
    return None


def only_rate(names: Sequence[str]) -> float | None:
    """Return the rate of the device that names its channels so, if it has only one."""
    default = default_sites([name for name in names if name.upper().startswith("EEG")], names)
    return default.sfreq if default else None
