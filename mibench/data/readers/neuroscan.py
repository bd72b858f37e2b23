"""The reader of Neuroscan's `.cnt` files."""

import struct
from pathlib import Path
from typing import BinaryIO

import numpy as np

from mibench.core.errors import InputError
from mibench.data.readers.common.mne_objects import from_raw
from mibench.data.readers.contents import Contents, Flaw, Hints
from mibench.data.readers.guards import check_complete, check_shape

_HEADER_BYTES, _CHANNEL_BYTES = 900, 75
_EVENT_BYTES = {1: 8, 2: 19, 3: 19}  # The size of an event in each type of event table.
_SEAMS = {11: "DC correction", 14: "pause"}  # These codes are in the upper half of an event's fourth byte.


def read(path: Path, hints: Hints) -> list[Contents]:
    import mne

    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
        if not header.startswith(b"Version"):
            raise InputError(f"{path.name} does not start as Neuroscan's or ANT's files do. Copy or export it again.")
        check_complete(path.name, _HEADER_BYTES, len(header))
        (n_channels,) = struct.unpack_from("<H", header, 370)
        n_samples, table_start = (struct.unpack_from("<i", header, at)[0] for at in (864, 886))
        check_shape(path.name, (), n_channels)
        check_complete(path.name, table_start, path.stat().st_size)
        start = _HEADER_BYTES + _CHANNEL_BYTES * n_channels
        # The header does not say how many bytes a sample has, and its number of samples may be wrong. That number
        # holds if an event table follows those samples. An edited file has a newer table further on.
        ends = {width: start + width * n_channels * n_samples for width in (4, 2) if n_samples > 0}
        fitting = [width for width, end in ends.items() if end == table_start or _event_table(file, end)]
        width = fitting[0] if fitting else _sample_width(path, start, n_channels)
        table = _event_table(file, table_start)
    raw = mne.io.read_raw_cnt(path, data_format=f"int{8 * width}", recompute_n_samples=not fitting, verbose="error")
    contents = from_raw(raw, path.name, unit="uV")
    table_type, events = table or (1, [])
    for flags, position in events:
        sample = position if table_type == 3 else (position - start) // (width * n_channels)
        if flags >> 4 in _SEAMS and sample < raw.n_times:
            contents.flaws.append(Flaw("seam", sample / contents.sfreq, sample / contents.sfreq, _SEAMS[flags >> 4]))
    return [contents]


def _event_table(file: BinaryIO, start: int) -> tuple[int, list[tuple[int, int]]] | None:
    """Return the type of the table at `start` and each event's flags and position, or None if no table is there."""
    file.seek(start)
    table_type, size, offset = struct.unpack("<BiI", file.read(9).ljust(9, b"\xff"))
    if table_type not in _EVENT_BYTES or offset or not 0 <= size < 2**24 or size % _EVENT_BYTES[table_type]:
        return None
    rows, step = file.read(size), _EVENT_BYTES[table_type]
    return table_type, [struct.unpack_from("<3xBi", rows, at) for at in range(0, len(rows) - step + 1, step)]


def _sample_width(path: Path, start: int, n_channels: int) -> int:
    """Guess whether a sample has two or four bytes.

    If 32-bit samples are read as 16-bit values, every second value is a sample's upper half, which hardly changes.
    """
    halves = np.fromfile(path, "<i2", 2000 * n_channels, offset=start).astype(np.float64)
    changes = np.abs(
        np.diff(halves[: len(halves) // (2 * n_channels) * 2 * n_channels].reshape(-1, n_channels, 2), axis=0)
    )
    return 4 if 10 * np.median(changes[..., 1]) < np.median(changes[..., 0]) else 2
