"""The reader of GDF 1 and 2, the format of BioSig and of the BCI competitions.

MNE reads the signals. But it fails on a file that has the optional third header or is truncated. It also misreads mixed
sample types, the sampling rate from version 2.21 on, and events that have their own sampling rate. So MNE is given a
simplified copy of the file, and the events are read here.
"""

import io
import struct
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import BinaryIO

import numpy as np

from mibench.core.errors import InputError
from mibench.data.readers.common.mixed_rates import to_rate_of_eeg
from mibench.data.readers.common.mne_objects import ANNOTATIONS, apply_header_units, from_raw
from mibench.data.readers.contents import Contents, Hints, Mark, event_name
from mibench.data.readers.events.flaws import GDF_CODES, flaws_among, true_runs
from mibench.data.readers.guards import check_complete, check_end, check_shape

_SAMPLE_TYPES = {1: "i1", 2: "u1", 3: "<i2", 4: "<u2", 5: "<i4", 6: "<u4", 7: "<i8", 8: "<u8", 16: "<f4", 17: "<f8"}
_FLOAT64 = 17
# These are ISO 11073's codes for volts and for the units of common sensors. The low five bits hold the prefix.
_UNITS_BY_CODE = {4256: "V", 4274: "mV", 4275: "uV", 4276: "nV"}
_OTHER_UNITS = {544: "%", 736: "deg", 768: "rad", 1280: "m", 1728: "g", 2496: "Hz", 3776: "N", 4288: "Ohm", 6048: "°C"}
_DESCRIPTIONS_TAG = 1
_SPARSE_SAMPLE = 0x7FFF
_SHORTEST_GAP = 10  # samples


@dataclass(frozen=True)
class _Header:
    version: float
    fixed: bytes  # the first header
    fields: bytes  # the second header, with 256 bytes for each channel
    third: bytes  # the optional third header
    record: np.dtype
    n_records: int  # the number of complete data records in the file
    end: int  # the byte at which the samples end, according to the header

    @property
    def n_channels(self) -> int:
        return len(self.fields) // 256


def read(path: Path, hints: Hints) -> list[Contents]:
    import mne

    size = path.stat().st_size
    with path.open("rb") as file:
        header = _read_header(file, path.name, size)
        notes = check_end(path.name, header.end, size, hints)
        copy = _simplified_copy(file, header)
        file.seek(min(header.end, size))
        event_table = file.read()
    raw = mne.io.read_raw_gdf(copy, preload=True, verbose="error")
    contents = from_raw(raw, path.name, unit=None, marks=[])
    apply_header_units(contents, raw, _units(header))
    marks, table_bytes = _parse_event_table(event_table, header.version, contents.sfreq)
    to_rate_of_eeg(contents, [header.record[index].shape[0] for index in range(header.n_channels)])
    contents.notes += notes or check_end(path.name, header.end + table_bytes, header.end + len(event_table), hints)
    if notes:
        contents.notes.append("its events were stored at the missing end. Give them in a table NAME_events.tsv.")
    descriptions = _descriptions(header.third)
    contents.events[ANNOTATIONS] = [mark._replace(name=descriptions.get(mark.name, mark.name)) for mark in marks]
    if descriptions:
        contents.alias_events["codes"] = marks
    contents.flaws += flaws_among(marks, GDF_CODES)
    # GDF stores a gap by setting all channels to their lowest value at once.
    eeg = contents.signals[contents.eeg_rows]
    gaps = (eeg == eeg.min(axis=1, keepdims=True)).all(axis=0)
    if _SHORTEST_GAP <= gaps.sum() < len(gaps):
        contents.signals[:, gaps] = np.nan
        contents.notes.append(f"the gaps between its runs count as missing ({len(true_runs(gaps))}).")
    return [contents]


def _read_header(file: BinaryIO, source: str, size: int) -> _Header:
    fixed = file.read(256)
    if not fixed.startswith(b"GDF"):
        raise InputError(f"{source} does not start as a GDF file does. Copy or export it again.")
    check_complete(source, 256, size)
    version = float(fixed[4:8])
    (claimed_records,), (n_channels,) = struct.unpack_from("<q", fixed, 236), struct.unpack_from("<H", fixed, 252)
    check_shape(source, (), n_channels)
    start = struct.unpack_from("<q", fixed, 184)[0] if version < 1.9 else 256 * struct.unpack_from("<H", fixed, 184)[0]
    start = max(start, 256 * (n_channels + 1))
    check_complete(source, start, size)
    fields = file.read(256 * n_channels)
    samples, types = np.frombuffer(fields, "<u4", 2 * n_channels, 216 * n_channels).reshape(2, n_channels).tolist()
    if unknown := set(types) - _SAMPLE_TYPES.keys():
        raise InputError(f"{source} has samples of GDF's type {min(unknown)}. Export it as 16 or 32 bits, or as BDF.")
    check_shape(source, (n_channels, max(samples), max(1, claimed_records)))
    record = np.dtype([("", _SAMPLE_TYPES[sample_type], (n,)) for n, sample_type in zip(samples, types, strict=True)])
    check_complete(source, start + record.itemsize, size)
    complete_records = (size - start) // record.itemsize
    # A recorder that was not stopped properly leaves -1 as the number of records.
    claimed_records = complete_records if claimed_records < 0 else claimed_records
    third = file.read(start - file.tell())
    return _Header(
        version,
        fixed,
        fields,
        third,
        record,
        min(complete_records, claimed_records),
        start + claimed_records * record.itemsize,
    )


def _simplified_copy(file: BinaryIO, header: _Header) -> io.BytesIO:
    """Return a copy that MNE can read: two headers, complete records of one sample type, and an empty event table."""
    fixed, fields, n_channels = bytearray(header.fixed), bytearray(header.fields), header.n_channels
    data = file.read(header.n_records * header.record.itemsize)
    if len(set(np.frombuffer(fields, "<u4", n_channels, 220 * n_channels).tolist())) > 1:
        records = np.frombuffer(data, header.record)
        data = np.hstack([records[name] for name in header.record.names or ()], dtype="<f8").tobytes()
        fields[220 * n_channels : 224 * n_channels] = struct.pack("<I", _FLOAT64) * n_channels
    struct.pack_into("<q", fixed, 236, header.n_records)
    if header.version < 1.9:
        struct.pack_into("<q", fixed, 184, 256 * (n_channels + 1))
    else:
        struct.pack_into("<H", fixed, 184, n_channels + 1)
        fixed[4:8] = b"2.00"  # The additions of later versions are not needed, and MNE cannot read them from memory.
    if header.version > 2.205:
        seconds = Fraction(struct.unpack_from("<d", fixed, 244)[0]).limit_denominator(10**6)
        struct.pack_into("<II", fixed, 244, seconds.numerator, seconds.denominator)
    return io.BytesIO(b"".join([fixed, fields, data, b"\x01", bytes(7)]))


def _units(header: _Header) -> list[str]:
    n_channels = header.n_channels
    texts = [header.fields[96 * n_channels + 8 * index :][:8] for index in range(n_channels)]
    if header.version < 1.9:
        return [text.decode("latin-1").strip("\0 ") for text in texts]
    codes = np.frombuffer(header.fields, "<u2", n_channels, 102 * n_channels).tolist()
    return [_UNITS_BY_CODE.get(code) or _OTHER_UNITS.get(code & ~31, "") for code in codes]


def _parse_event_table(table: bytes, version: float, sfreq: float) -> tuple[list[Mark], int]:
    """Return the events of an event table, and the size in bytes that the table claims.

    Of a truncated table, the events are returned whose position and code are both present.
    """
    if len(table) < 8:
        return [], 8 if table else 0
    three_byte_field, has_durations = int.from_bytes(table[1:4], "little"), bool(table[0] & 2)
    if version < 1.94:
        n_events, rate = struct.unpack_from("<I", table, 4)[0], float(three_byte_field)
    else:
        n_events, rate = three_byte_field, struct.unpack_from("<f", table, 4)[0]
    rate = rate if rate > 0 and abs(rate / sfreq - 1) > 1e-6 else sfreq

    def column(offset: int, dtype: str) -> list[int]:
        width = np.dtype(dtype).itemsize
        part = table[8 + offset * n_events :][: width * n_events]
        return np.frombuffer(part, dtype, len(part) // width).tolist()

    positions, codes = column(0, "<u4"), column(4, "<u2")
    durations = column(8, "<u4") if has_durations else []
    durations += [0] * (len(codes) - len(durations))
    marks = [
        Mark((position - 1) / rate, str(code), duration / rate)
        for position, code, duration in zip(positions, codes, durations, strict=False)
        if code != _SPARSE_SAMPLE
    ]
    return sorted(marks, key=lambda mark: mark.onset), 8 + n_events * (12 if has_durations else 6)


def _descriptions(third_header: bytes) -> dict[str, str]:
    """Return the third header's description of each user-defined event code. These codes count from 1."""
    offset = 0
    while offset + 4 <= len(third_header) and third_header[offset]:
        length = int.from_bytes(third_header[offset + 1 : offset + 4], "little")
        if third_header[offset] == _DESCRIPTIONS_TAG:
            texts = third_header[offset + 4 : offset + 4 + length].removeprefix(b"\0").split(b"\0")
            return {str(code): event_name(text) for code, text in enumerate(texts, 1) if text.strip()}
        offset += 4 + length
    return {}
