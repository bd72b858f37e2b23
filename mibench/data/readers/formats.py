"""The supported file formats, and the function that reads a file together with its sidecar files."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from mibench.core.errors import InputError
from mibench.data.readers import (
    ant,
    bci2000,
    brainvision,
    curry,
    delimited,
    edf,
    eeglab,
    egi,
    fif,
    gdf,
    matlab,
    neuroscan,
    numpy_files,
    xdf,
)
from mibench.data.readers.arrays import biosig
from mibench.data.readers.contents import Contents, Hints
from mibench.data.readers.events import sidecars
from mibench.data.readers.events.event_tables import apply_annotations, apply_events
from mibench.data.readers.guards import MOST_SFREQ, check_file_size, reading


@dataclass(frozen=True)
class Format:
    """A file format: how its files are recognised and read.

    `companions` returns the other files that are part of a recording, such as BrainVision's `.eeg` and `.vmrk`.
    """

    name: str
    suffixes: tuple[str, ...]
    read: Callable[[Path, Hints], list[Contents]]
    companions: Callable[[Path], list[Path]] = lambda path: []
    used_hints: tuple[str, ...] = ()  # which of the hints `sfreq`, `signals` and `axes` its reader uses
    matches: Callable[[Path], bool] = lambda path: True  # tells it from other formats with the same suffix
    # Labs keep a file in an amplifier vendor's own format beside its export, so it may be a duplicate.
    is_vendor_format: bool = False
    # A user's reader may itself have read the table of events beside a file, and corrected it.
    has_final_events: bool = False


def _test_first_bytes(test: Callable[[bytes], bool]) -> Callable[[Path], bool]:
    """Return a function that applies `test` to the first 16 bytes of a file."""

    def matches(path: Path) -> bool:
        with path.open("rb") as file:
            return test(file.read(16))

    return matches


_ALL_HINTS = ("sfreq", "signals", "axes")
_FORMATS = (
    Format("EDF", (".edf",), edf.read),
    Format("BDF", (".bdf",), edf.read),
    Format("GDF", (".gdf",), gdf.read),
    Format("BrainVision", (".vhdr",), brainvision.read, brainvision.companions),
    Format("EEGLAB", (".set",), eeglab.read, eeglab.companions),
    Format("FIF", (".fif",), fif.read, fif.companions),
    Format("FIF", (".fif.gz",), fif.read),
    Format("XDF", (".xdf",), xdf.read, used_hints=("sfreq", "signals")),
    Format("NumPy arrays", (".npz",), numpy_files.read_npz, used_hints=_ALL_HINTS),
    Format("a NumPy array", (".npy",), numpy_files.read_npy, numpy_files.companions, used_hints=("sfreq", "axes")),
    Format("a MATLAB file", (".mat",), matlab.read, biosig.header_files, used_hints=_ALL_HINTS),
    Format("a table", (".csv", ".tsv", ".txt"), delimited.read, used_hints=("sfreq",)),
    Format("BCI2000", (".dat",), bci2000.read, matches=_test_first_bytes(bci2000.is_bci2000), is_vendor_format=True),
    Format("Curry", (".cdt",), curry.read, curry.companions, is_vendor_format=True),
    Format(
        "Curry",
        (".dat",),
        curry.read,
        curry.companions,
        matches=lambda path: path.with_suffix(".dap").is_file(),
        is_vendor_format=True,
    ),
    Format("ANT", (".cnt",), ant.read, matches=_test_first_bytes(ant.is_ant), is_vendor_format=True),
    Format("Neuroscan", (".cnt",), neuroscan.read, is_vendor_format=True),
    Format("EGI", (".raw", ".egi"), egi.read_binary, matches=_test_first_bytes(egi.is_egi), is_vendor_format=True),
    Format("EGI", (".mff",), egi.read_mff, egi.mff_parts, matches=Path.is_dir, is_vendor_format=True),
)
SUFFIXES = tuple(dict.fromkeys(suffix for file_format in _FORMATS for suffix in file_format.suffixes))


def suffix_of(path: Path) -> str:
    return ".fif.gz" if path.name.lower().endswith(".fif.gz") else path.suffix.lower()


def format_of(path: Path) -> Format | None:
    """Return the format of a file, or None if no reader supports it."""
    with reading(path, "a recording"):
        return next(
            (
                file_format
                for file_format in _FORMATS
                if suffix_of(path) in file_format.suffixes and file_format.matches(path)
            ),
            None,
        )


def files_read_with(path: Path, file_format: Format) -> list[Path]:
    """Return the companion and sidecar files that are read with a recording.

    A file that is too damaged to name its companions is given none here. It is refused when it is read.
    """
    try:
        with reading(path, file_format.name):
            companions = file_format.companions(path)
    except InputError:
        companions = []
    return [other for other in (*companions, *sidecars.find(path).paths) if other.is_file()]


def read_file(path: Path, file_format: Format, hints: Hints) -> list[Contents]:
    """Return the recordings in one file, with the rate, channel types and events from its sidecar files."""
    sidecar_files = sidecars.find(path)
    if "sfreq" in file_format.used_hints and hints.sfreq is None:
        hints = replace(hints, sfreq=sidecars.stated_rate(sidecar_files.settings))
    with reading(path, file_format.name):
        if not path.is_dir():
            check_file_size(path)
        recordings = file_format.read(path, hints)
    for contents in recordings:
        check_hints(contents, path.name, file_format, hints)
        if sidecar_files.channels:
            with reading(sidecar_files.channels, "a table"):
                sidecars.apply_channels(contents, sidecar_files.channels)
        for table, apply in ((sidecar_files.events, apply_events), (sidecar_files.annotations, apply_annotations)):
            if table and apply is apply_events and file_format.has_final_events and contents.has_events:
                contents.notes.append("the reader's events are used, and not those of the table beside it.")
            elif table and contents.signals.ndim == 2:
                if len(recordings) > 1:
                    raise InputError(
                        f"{path.name} holds several recordings, and {table.name} can describe only one. "
                        "Save each recording in a file of its own."
                    )
                with reading(table, "a table of events"):
                    apply(contents, table, hints)
    return recordings


def check_hints(contents: Contents, name: str, file_format: Format, hints: Hints) -> None:
    """Refuse an impossible sampling rate, and add a note for each hint that had no effect."""
    if not 0 < contents.sfreq <= MOST_SFREQ:
        raise InputError(f"{name} claims a rate of {contents.sfreq:g} Hz. Set dataset.sfreq, or export it again.")
    if hints.sfreq and abs(hints.sfreq / contents.sfreq - 1) > 1e-6:
        contents.notes.append(f"it states its rate, {contents.sfreq:g} Hz, so dataset.sfreq is not used.")
    for key, value in (("signals", hints.signals), ("axes", hints.axes)):
        if value is not None and key not in file_format.used_hints:
            contents.notes.append(f"dataset.{key} is ignored: it does not apply to {file_format.name}.")
