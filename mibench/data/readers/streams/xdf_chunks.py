"""Checking the chunks of an XDF file before pyxdf reads it.

pyxdf fills a truncated chunk with stale bytes, and allocates memory for a chunk however large it claims to be.
"""

import io
import re
import struct
from pathlib import Path
from typing import BinaryIO

from mibench.core.errors import InputError
from mibench.data.readers.contents import Hints
from mibench.data.readers.guards import check_complete, check_end, check_shape

_STREAM_HEADER, _SAMPLES = 2, 3
_VALUE_BYTES = {b"int8": 1, b"int16": 2, b"int32": 4, b"float32": 4, b"int64": 8, b"double64": 8}


def undamaged_part(path: Path, hints: Hints) -> tuple[Path | BinaryIO, list[str]]:
    """Return the path of an intact file, or a copy of a damaged one up to its last complete sample, with a note."""
    size = path.stat().st_size
    # Each stream's id maps to its number of channels and its bytes per value, which are 0 for text.
    streams: dict[bytes, tuple[int, int]] = {}
    with path.open("rb") as file:
        if file.read(4) != b"XDF:":
            raise InputError(f"{path.name} does not start as an XDF file does. Copy or export it again.")
        while (start := file.tell()) < size:
            length = _read_length(file)
            end = file.tell() + (length or 0)
            tag, stream_id = int.from_bytes(file.read(2), "little"), file.read(4)
            if length is None or length < 2:  # A power cut, for example, leaves zeros in place of a chunk.
                if not (hints.allow_truncated and streams):
                    raise InputError(f"{path.name} is damaged at byte {start:,}. Copy or export it again.")
                note = f"its last {size - start:,} bytes are damaged, and it is read as far as it goes."
                return _copy(file, start), [note]
            if end > size:
                if not streams:
                    check_complete(path.name, end, size)
                notes = check_end(path.name, end, size, hints)
                is_samples = tag == _SAMPLES and stream_id in streams
                return _copy(
                    file, start, _complete_samples(file, stream_id, *streams[stream_id]) if is_samples else b""
                ), notes
            if tag == _STREAM_HEADER:
                streams[stream_id] = _sample_format(file.read(length), path.name)
            elif tag == _SAMPLES:
                check_complete(
                    f"A chunk of {path.name}", (_read_length(file) or 0) * streams.get(stream_id, (1,))[0], length
                )
            file.seek(end)
    return path, []


def _read_length(file: BinaryIO) -> int | None:
    """Read a variable-length integer, whose first byte gives its width. Return None if that width is invalid."""
    width = int.from_bytes(file.read(1), "little")
    return int.from_bytes(file.read(width), "little") if width in (1, 4, 8) else None


def _sample_format(header: bytes, source: str) -> tuple[int, int]:
    """Return a stream's number of channels and its bytes per value, which are 0 for text."""
    channel_count, channel_format = (
        re.search(pattern, header) for pattern in (rb"<channel_count>\s*(\d+)", rb"<channel_format>\s*(\w+)")
    )
    n_channels = max(1, int(channel_count[1])) if channel_count else 1
    check_shape(source, (), n_channels)
    return n_channels, _VALUE_BYTES.get(channel_format[1], 0) if channel_format else 0


def _copy(file: BinaryIO, length: int, last_chunk: bytes = b"") -> BinaryIO:
    file.seek(0)
    return io.BytesIO(file.read(length) + last_chunk)


def _complete_samples(file: BinaryIO, stream_id: bytes, n_channels: int, value_bytes: int) -> bytes:
    """Return a valid chunk with the complete samples of a truncated chunk, or no bytes if it has none."""
    claimed, rest = _read_length(file) or 0, file.read()
    body, count, end = io.BytesIO(rest), 0, 0
    while count < claimed and (timestamp_flag := body.read(1)):
        body.seek(8 if timestamp_flag[0] else 0, io.SEEK_CUR)
        for _ in range(1 if value_bytes else n_channels):
            length = n_channels * value_bytes or _read_length(body)
            body.seek(len(rest) + 1 if length is None else min(length, len(rest) + 1), io.SEEK_CUR)
        if body.tell() > len(rest):
            break
        count, end = count + 1, body.tell()
    chunk = struct.pack("<H4sBI", _SAMPLES, stream_id, 4, count) + rest[:end]
    return struct.pack("<BQ", 8, len(chunk)) + chunk if count else b""
