"""The readers of the amplifier vendors' own formats: Neuroscan, ANT, EGI and Curry."""

import struct
from pathlib import Path
from typing import Any

import numpy as np

from mibench.core.errors import InputError, import_extra
from mibench.data.electrodes.names import channel_kind
from mibench.data.readers.contents import (
    MICROVOLTS_PER,
    Contents,
    Flaw,
    Hints,
    Mark,
    event_name,
    set_aside_by_unit,
    unit_of,
)
from mibench.data.readers.guards import check_complete, check_file_size, check_shape
from mibench.data.readers.mne_objects import ANNOTATIONS, from_epochs, from_raw

_CURRY_ENDINGS = {".cdt": (".cdt.dpa", ".cdt.dpo", ".cdt.cef", ".cdt.ceo"), ".dat": (".dap", ".rs3", ".cef", ".ceo")}
_EGI_VERSIONS = range(2, 8)


def is_egi(start: bytes) -> bool:
    return int.from_bytes(start[:4], "big") in _EGI_VERSIONS


def is_ant(start: bytes) -> bool:
    return start.startswith((b"RIFF", b"RF64"))


def read_neuroscan(path: Path, hints: Hints) -> list[Contents]:
    import mne

    with path.open("rb") as file:
        header = file.read(900)
    if not header.startswith(b"Version"):
        raise InputError(f"{path.name} does not start as Neuroscan's or ANT's files do. Copy or export it again.")
    check_complete(path.name, 900, len(header))
    (n_channels,), (event_table_offset,) = struct.unpack_from("<H", header, 370), struct.unpack_from("<i", header, 886)
    check_shape(path.name, (), n_channels)
    check_complete(path.name, event_table_offset, path.stat().st_size)
    try:
        raw = mne.io.read_raw_cnt(path, verbose="error")
    except RuntimeError:  # The header does not say how many bits a sample has.
        width = _sample_width(path, 900 + 75 * n_channels, n_channels)
        raw = mne.io.read_raw_cnt(path, data_format=width, recompute_n_samples=True, verbose="error")
    return [from_raw(raw, path.name, unit="uV")]


def _sample_width(path: Path, start: int, n_channels: int) -> str:
    """Guess whether the samples are "int16" or "int32".

    If 32-bit samples are read as 16-bit values, every second value is a sample's upper half, which hardly changes.
    """
    halves = np.fromfile(path, "<i2", 2000 * n_channels, offset=start).astype(np.float64)
    changes = np.abs(
        np.diff(halves[: len(halves) // (2 * n_channels) * 2 * n_channels].reshape(-1, n_channels, 2), axis=0)
    )
    return "int32" if 10 * np.median(changes[..., 1]) < np.median(changes[..., 0]) else "int16"


def read_ant(path: Path, hints: Hints) -> list[Contents]:
    """Read an ANT `.cnt` file with antio directly.

    MNE is not used because it also asks antio for the date of birth, and antio crashes on a file that has none.
    """
    antio = import_extra("antio", extra="formats", purpose="Reading ANT's .cnt")
    with path.open("rb") as file:
        start = file.read(12)
    # antio's C library also crashes on a truncated file.
    length = int.from_bytes(start[4:8] if start.startswith(b"RIFF") else start[4:12], "little")
    check_complete(path.name, length + 8, path.stat().st_size)
    cnt = antio.read_cnt(path)
    names, units, *_ = antio.parser.read_info(cnt)
    check_shape(path.name, (len(names), cnt.get_sample_count()), len(names))
    scales = np.array([MICROVOLTS_PER[unit_of(unit) or "uV"] for unit in units])
    contents = Contents(
        signals=antio.parser.read_data(cnt) * scales[:, None],
        sfreq=float(cnt.get_sample_frequency()),
        names=names,
        kinds=["other" if name.upper().startswith("BIP") else channel_kind(name) for name in names],
        unit="uV",
    )
    set_aside_by_unit(contents, units)
    add_ant_triggers(contents, antio.parser.read_triggers(cnt))
    return [contents]


def add_ant_triggers(contents: Contents, triggers: tuple[Any, ...]) -> None:
    """Add the events, pauses and disconnections in `triggers`, the result of antio's `read_triggers` (in samples)."""
    onsets, lengths, texts, _, disconnected = triggers
    rate = contents.sfreq
    marks = [Mark(at / rate, event_name(text), n / rate) for at, n, text in zip(onsets, lengths, texts, strict=True)]
    contents.events[ANNOTATIONS] = marks
    # The recording pauses while impedances are measured.
    pauses = [mark.onset for mark in marks if mark.name == "impedance"] + [at / rate for at in disconnected["stop"]]
    contents.flaws += [Flaw("seam", at, at, "pause") for at in pauses]
    for first in disconnected["start"]:
        last = min((at for at in disconnected["stop"] if at >= first), default=contents.signals.shape[-1])
        contents.flaws.append(Flaw("gap", first / rate, last / rate, "amplifier disconnected"))


def mff_parts(path: Path) -> list[Path]:
    return sorted(part for part in path.iterdir() if part.suffix.lower() in (".bin", ".xml"))


def read_egi(path: Path, hints: Hints) -> list[Contents]:
    import mne

    if path.is_dir():
        import_extra("mffpy", extra="formats", purpose="Reading EGI's .mff")
        for part in path.glob("*.bin"):
            check_file_size(part)
    contents = from_raw(mne.io.read_raw_egi(path, verbose="error"), path.name, unit="uV")
    # MNE returns each code both as a channel and as one annotation for every sample that the code lasts. Only the first
    # of these annotations is kept.
    contents.kinds = ["other" if kind == "trigger" else kind for kind in contents.kinds]
    marks = contents.events[ANNOTATIONS]
    continuations = {(mark.name, round(mark.onset * contents.sfreq) + 1) for mark in marks}
    marks[:] = [mark for mark in marks if (mark.name, round(mark.onset * contents.sfreq)) not in continuations]
    return [contents]


def curry_parts(path: Path) -> list[Path]:
    return list(filter(Path.is_file, map(path.with_suffix, _CURRY_ENDINGS[path.suffix.lower()])))


def read_curry(path: Path, hints: Hints) -> list[Contents]:
    import mne

    import_extra("curryreader", extra="formats", purpose="Reading Curry's files")
    if not any(part.suffix in (".dpa", ".dpo", ".dap") for part in curry_parts(path)):
        raise InputError(f"{path.name} has no header beside it. Copy its .dpa or .dpo file too.")
    raw_or_epochs = mne.io.read_raw_curry(path, verbose="error")
    return [
        (from_epochs if isinstance(raw_or_epochs, mne.BaseEpochs) else from_raw)(raw_or_epochs, path.name, unit="uV")
    ]
