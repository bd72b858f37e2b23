"""Which reader takes which file, and which other files it reads on the way."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from mibench.core.errors import InputError
from mibench.data.readers import brainvision, delimited, edf, eeglab, fif, gdf, matlab, numpy_files, sidecars, xdf
from mibench.data.readers.contents import Contents, Hints
from mibench.data.readers.guards import MOST_SFREQ, check_file_size, reading


@dataclass(frozen=True)
class _Format:
    name: str
    read: Callable[[Path, Hints], list[Contents]]
    companions: Callable[[Path], list[Path]] = lambda path: []
    states_rate: bool = True
    takes: tuple[str, ...] = ()  # which of the hints `signals` and `axes`


_BOTH = ("signals", "axes")
FORMATS = {
    ".edf": _Format("EDF", edf.read),
    ".bdf": _Format("BDF", edf.read),
    ".gdf": _Format("GDF", gdf.read),
    ".vhdr": _Format("BrainVision", brainvision.read, brainvision.companions),
    ".set": _Format("EEGLAB", eeglab.read, eeglab.companions),
    ".fif": _Format("FIF", fif.read, fif.companions),
    ".fif.gz": _Format("FIF", fif.read),
    ".xdf": _Format("XDF", xdf.read, takes=("signals",)),
    ".npz": _Format("NumPy arrays", numpy_files.read_npz, states_rate=False, takes=_BOTH),
    ".npy": _Format("a NumPy array", numpy_files.read_npy, numpy_files.companions, states_rate=False, takes=("axes",)),
    ".mat": _Format("a MATLAB file", matlab.read, states_rate=False, takes=_BOTH),
} | dict.fromkeys((".csv", ".tsv", ".txt"), _Format("a table", delimited.read, states_rate=False))


def suffix_of(path: Path) -> str:
    return ".fif.gz" if path.name.lower().endswith(".fif.gz") else path.suffix.lower()


def files_read_with(path: Path) -> list[Path]:
    kind = FORMATS[suffix_of(path)]
    with reading(path, kind.name):
        return [other for other in (*kind.companions(path), *sidecars.find(path).values()) if other.is_file()]


def read_file(path: Path, hints: Hints) -> list[Contents]:
    """The recordings in one file, with what its sidecars add."""
    kind, beside = FORMATS[suffix_of(path)], sidecars.find(path)
    if "settings" in beside and not kind.states_rate and hints.sfreq is None:
        with reading(beside["settings"], "JSON"):
            hints = replace(hints, sfreq=sidecars.stated_rate(beside["settings"]))
    with reading(path, kind.name):
        check_file_size(path)
        found = kind.read(path, hints)
    for contents in found:
        if not 0 < contents.sfreq <= MOST_SFREQ:
            raise InputError(
                f"{path.name} claims a rate of {contents.sfreq:g} Hz. Set dataset.sfreq, or export it again."
            )
        if hints.sfreq and abs(hints.sfreq / contents.sfreq - 1) > 1e-6:
            contents.notes.append(f"it states its rate, {contents.sfreq:g} Hz, so dataset.sfreq is not used.")
        for key, value in zip(_BOTH, (hints.signals, hints.axes), strict=True):
            if value is not None and key not in kind.takes:
                contents.notes.append(f"dataset.{key} is ignored: it does not apply to {kind.name}.")
        if "channels" in beside:
            with reading(beside["channels"], "a table"):
                sidecars.apply_channels(contents, beside["channels"])
        if "events" in beside and contents.signals.ndim == 2:
            if len(found) > 1:
                raise InputError(
                    f"{path.name} holds several recordings, so {beside['events'].name} fits none. Split it."
                )
            with reading(beside["events"], "a table"):
                sidecars.apply_events(contents, beside["events"], hints)
    return found
