"""Which reader takes which file, and which other files it reads on the way."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from mibench.core.errors import InputError
from mibench.data.readers import (
    bci2000,
    brainvision,
    delimited,
    edf,
    eeglab,
    fif,
    gdf,
    matlab,
    numpy_files,
    vendors,
    xdf,
)
from mibench.data.readers.arrays import biosig
from mibench.data.readers.contents import Contents, Hints
from mibench.data.readers.events import sidecars
from mibench.data.readers.events.event_tables import apply_annotations, apply_events
from mibench.data.readers.guards import MOST_SFREQ, check_file_size, reading


@dataclass(frozen=True)
class Format:
    name: str
    suffixes: tuple[str, ...]
    read: Callable[[Path, Hints], list[Contents]]
    companions: Callable[[Path], list[Path]] = lambda path: []
    takes: tuple[str, ...] = ()  # which of the hints `sfreq`, `signals` and `axes`
    fits: Callable[[Path], bool] = lambda path: True  # for a suffix that other files have too
    is_vendors: bool = False  # labs keep such an original beside its export


def _starts(test: Callable[[bytes], bool]) -> Callable[[Path], bool]:
    def fits(path: Path) -> bool:
        with path.open("rb") as file:
            return test(file.read(16))

    return fits


_ALL = ("sfreq", "signals", "axes")
_FORMATS = (
    Format("EDF", (".edf",), edf.read),
    Format("BDF", (".bdf",), edf.read),
    Format("GDF", (".gdf",), gdf.read),
    Format("BrainVision", (".vhdr",), brainvision.read, brainvision.companions),
    Format("EEGLAB", (".set",), eeglab.read, eeglab.companions),
    Format("FIF", (".fif",), fif.read, fif.companions),
    Format("FIF", (".fif.gz",), fif.read),
    Format("XDF", (".xdf",), xdf.read, takes=("sfreq", "signals")),
    Format("NumPy arrays", (".npz",), numpy_files.read_npz, takes=_ALL),
    Format("a NumPy array", (".npy",), numpy_files.read_npy, numpy_files.companions, takes=("sfreq", "axes")),
    Format("a MATLAB file", (".mat",), matlab.read, biosig.header_files, takes=_ALL),
    Format("a table", (".csv", ".tsv", ".txt"), delimited.read, takes=("sfreq",)),
    Format("BCI2000", (".dat",), bci2000.read, fits=_starts(bci2000.wrote), is_vendors=True),
    Format("Curry", (".cdt",), vendors.read_curry, vendors.curry_parts, is_vendors=True),
    Format(
        "Curry",
        (".dat",),
        vendors.read_curry,
        vendors.curry_parts,
        fits=lambda path: path.with_suffix(".dap").is_file(),
        is_vendors=True,
    ),
    Format("ANT", (".cnt",), vendors.read_ant, fits=_starts(vendors.is_ant), is_vendors=True),
    Format("Neuroscan", (".cnt",), vendors.read_neuroscan, is_vendors=True),
    Format("EGI", (".raw", ".egi"), vendors.read_egi, fits=_starts(vendors.is_egi), is_vendors=True),
    Format("EGI", (".mff",), vendors.read_egi, vendors.mff_parts, fits=Path.is_dir, is_vendors=True),
)
SUFFIXES = tuple(dict.fromkeys(suffix for kind in _FORMATS for suffix in kind.suffixes))


def suffix_of(path: Path) -> str:
    return ".fif.gz" if path.name.lower().endswith(".fif.gz") else path.suffix.lower()


def format_of(path: Path) -> Format | None:
    with reading(path, "a recording"):
        return next((kind for kind in _FORMATS if suffix_of(path) in kind.suffixes and kind.fits(path)), None)


def files_read_with(path: Path, kind: Format) -> list[Path]:
    """Its companions and sidecars. A file too damaged to name them has none, and is refused when it is read."""
    try:
        with reading(path, kind.name):
            companions = kind.companions(path)
    except InputError:
        companions = []
    return [other for other in (*companions, *sidecars.find(path).paths) if other.is_file()]


def read_file(path: Path, kind: Format, hints: Hints) -> list[Contents]:
    """The recordings in one file, with what its sidecars add."""
    beside = sidecars.find(path)
    if "sfreq" in kind.takes and hints.sfreq is None:
        hints = replace(hints, sfreq=sidecars.stated_rate(beside.settings))
    with reading(path, kind.name):
        if not path.is_dir():
            check_file_size(path)
        found = kind.read(path, hints)
    for contents in found:
        check_hints(contents, path.name, kind, hints)
        if beside.channels:
            with reading(beside.channels, "a table"):
                sidecars.apply_channels(contents, beside.channels)
        for table, apply in ((beside.events, apply_events), (beside.annotations, apply_annotations)):
            if table and contents.signals.ndim == 2:
                if len(found) > 1:
                    raise InputError(f"{path.name} holds several recordings, so {table.name} fits none. Split it.")
                with reading(table, "a table of events"):
                    apply(contents, table, hints)
    return found


def check_hints(contents: Contents, name: str, kind: Format, hints: Hints) -> None:
    """Refuse a rate that cannot be, and note the hints that had no effect."""
    if not 0 < contents.sfreq <= MOST_SFREQ:
        raise InputError(f"{name} claims a rate of {contents.sfreq:g} Hz. Set dataset.sfreq, or export it again.")
    if hints.sfreq and abs(hints.sfreq / contents.sfreq - 1) > 1e-6:
        contents.notes.append(f"it states its rate, {contents.sfreq:g} Hz, so dataset.sfreq is not used.")
    for key, value in (("signals", hints.signals), ("axes", hints.axes)):
        if value is not None and key not in kind.takes:
            contents.notes.append(f"dataset.{key} is ignored: it does not apply to {kind.name}.")
