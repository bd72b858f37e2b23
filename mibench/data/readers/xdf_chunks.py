"""The sound part of an XDF file. pyxdf fills a cut chunk with stale bytes, and allocates an oversized one."""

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


def sound_part(path: Path, hints: Hints) -> tuple[Path | BinaryIO, list[str]]:
    """The file, or if its end is damaged, a copy up to its last whole sample and a note."""
    size = path.stat().st_size
    streams: dict[bytes, tuple[int, int]] = {}  # channels, and the bytes of a value, which are 0 for text
    with path.open("rb") as file:
        if file.read(4) != b"XDF:":
            raise InputError(f"{path.name} does not start as an XDF file does. Copy or export it again.")
        while (start := file.tell()) < size:
            length = _number(file)
            end = file.tell() + (length or 0)
            tag, stream = int.from_bytes(file.read(2), "little"), file.read(4)
            if length is None or length < 2:  # such as the zeros that a power cut leaves
                if not (hints.is_only_copy and streams):
                    raise InputError(f"{path.name} is damaged at byte {start:,}. Copy or export it again.")
                note = f"its last {size - start:,} bytes are damaged, and it is read as far as it goes."
                return _copy(file, start), [note]
            if end > size:
                if not streams:
                    check_complete(path.name, end, size)
                notes = check_end(path.name, end, size, hints)
                is_samples = tag == _SAMPLES and stream in streams
                return _copy(file, start, _whole_samples(file, stream, *streams[stream]) if is_samples else b""), notes
            if tag == _STREAM_HEADER:
                streams[stream] = _shape(file.read(length), path.name)
            elif tag == _SAMPLES:
                check_complete(f"A chunk of {path.name}", (_number(file) or 0) * streams.get(stream, (1,))[0], length)
            file.seek(end)
    return path, []


def _number(file: BinaryIO) -> int | None:
    """A length, after a byte that says how many bytes it takes."""
    width = int.from_bytes(file.read(1), "little")
    return int.from_bytes(file.read(width), "little") if width in (1, 4, 8) else None


def _shape(header: bytes, source: str) -> tuple[int, int]:
    count, kind = (re.search(form, header) for form in (rb"<channel_count>\s*(\d+)", rb"<channel_format>\s*(\w+)"))
    channels = max(1, int(count[1])) if count else 1
    check_shape(source, (), channels)
    return channels, _VALUE_BYTES.get(kind[1], 0) if kind else 0


def _copy(file: BinaryIO, length: int, last_chunk: bytes = b"") -> BinaryIO:
    file.seek(0)
    return io.BytesIO(file.read(length) + last_chunk)


def _whole_samples(file: BinaryIO, stream: bytes, channels: int, value_bytes: int) -> bytes:
    """The samples that are whole in a cut chunk, as a chunk."""
    claimed, rest = _number(file) or 0, file.read()
    body, count, end = io.BytesIO(rest), 0, 0
    while count < claimed and (stamp := body.read(1)):
        body.seek(8 if stamp[0] else 0, io.SEEK_CUR)
        for _ in range(1 if value_bytes else channels):
            length = channels * value_bytes or _number(body)
            body.seek(len(rest) + 1 if length is None else min(length, len(rest) + 1), io.SEEK_CUR)
        if body.tell() > len(rest):
            break
        count, end = count + 1, body.tell()
    chunk = struct.pack("<H4sBI", _SAMPLES, stream, 4, count) + rest[:end]
    return struct.pack("<BQ", 8, len(chunk)) + chunk if count else b""
