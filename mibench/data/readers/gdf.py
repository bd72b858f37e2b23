"""GDF 1 and 2, the format of BioSig and of the BCI competitions.

MNE reads the signals. It fails on a third header or a cut end, and misreads mixed sample types, the rate from version
2.21 on, and events at a rate of their own. So it is given a plain copy of such a file, and the events are read here.
"""

import io
import struct
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import BinaryIO

import numpy as np

from mibench.core.errors import InputError
from mibench.data.readers.contents import Contents, Hints, Mark, event_name
from mibench.data.readers.events.flaws import GDF_CODES, flaws_among, stretches
from mibench.data.readers.guards import check_complete, check_end, check_shape
from mibench.data.readers.mne_objects import ANNOTATIONS, apply_header_units, from_raw

_TYPES = {1: "i1", 2: "u1", 3: "<i2", 4: "<u2", 5: "<i4", 6: "<u4", 7: "<i8", 8: "<u8", 16: "<f4", 17: "<f8"}
_FLOAT64 = 17
# ISO 11073's codes: volts, and the quantities of common sensors. The low five bits hold the prefix.
_UNITS_BY_CODE = {4256: "V", 4274: "mV", 4275: "uV", 4276: "nV"}
_OTHER_UNITS = {544: "%", 736: "deg", 768: "rad", 1280: "m", 1728: "g", 2496: "Hz", 3776: "N", 4288: "Ohm", 6048: "°C"}
_DESCRIPTIONS_TAG = 1
_SPARSE_SAMPLE = 0x7FFF
_SHORTEST_GAP = 10  # samples


@dataclass(frozen=True)
class _Header:
    version: float
    fixed: bytes
    fields: bytes  # of the channels
    third: bytes
    record: np.dtype
    n_records: int  # that the file holds whole
    end: int  # of the samples, as claimed

    @property
    def count(self) -> int:
        return len(self.fields) // 256


def read(path: Path, hints: Hints) -> list[Contents]:
    import mne

    size = path.stat().st_size
    with path.open("rb") as file:
        header = _read_header(file, path.name, size)
        notes = check_end(path.name, header.end, size, hints)
        copy = _plain_copy(file, header)
        file.seek(min(header.end, size))
        table = file.read()
    raw = mne.io.read_raw_gdf(copy, preload=True, verbose="error")
    contents = from_raw(raw, path.name, unit=None, marks=[])
    apply_header_units(contents, raw, _units(header))
    marks, claimed = _events(table, header.version, contents.sfreq)
    contents.notes += notes or check_end(path.name, header.end + claimed, header.end + len(table), hints)
    if notes:
        contents.notes.append("its events stood at the end, and are lost. Give them in a table NAME_events.tsv.")
    described = _descriptions(header.third)
    contents.events[ANNOTATIONS] = [mark._replace(name=described.get(mark.name, mark.name)) for mark in marks]
    if described:
        contents.spare_events["codes"] = marks
    contents.flaws += flaws_among(marks, GDF_CODES)
    # The format stores a gap as the lowest value of every channel at once.
    eeg = contents.signals[contents.eeg_rows]
    gaps = (eeg == eeg.min(axis=1, keepdims=True)).all(axis=0)
    if _SHORTEST_GAP <= gaps.sum() < len(gaps):
        contents.signals[:, gaps] = np.nan
        contents.notes.append(f"the gaps between its runs count as missing ({len(stretches(gaps))}).")
    return [contents]


def _read_header(file: BinaryIO, source: str, size: int) -> _Header:
    fixed = file.read(256)
    if not fixed.startswith(b"GDF"):
        raise InputError(f"{source} does not start as a GDF file does. Copy or export it again.")
    check_complete(source, 256, size)
    version = float(fixed[4:8])
    (claimed,), (count,) = struct.unpack_from("<q", fixed, 236), struct.unpack_from("<H", fixed, 252)
    check_shape(source, (), count)
    start = struct.unpack_from("<q", fixed, 184)[0] if version < 1.9 else 256 * struct.unpack_from("<H", fixed, 184)[0]
    start = max(start, 256 * (count + 1))
    check_complete(source, start, size)
    fields = file.read(256 * count)
    samples, types = np.frombuffer(fields, "<u4", 2 * count, 216 * count).reshape(2, count).tolist()
    if unknown := set(types) - _TYPES.keys():
        raise InputError(f"{source} has samples of GDF's type {min(unknown)}. Export it as 16 or 32 bits, or as BDF.")
    check_shape(source, (count, max(samples), max(1, claimed)))
    record = np.dtype([("", _TYPES[kind], (n,)) for n, kind in zip(samples, types, strict=True)])
    check_complete(source, start + record.itemsize, size)
    held = (size - start) // record.itemsize
    claimed = held if claimed < 0 else claimed  # a recorder that was not stopped leaves -1
    third = file.read(start - file.tell())
    return _Header(version, fixed, fields, third, record, min(held, claimed), start + claimed * record.itemsize)


def _plain_copy(file: BinaryIO, header: _Header) -> io.BytesIO:
    """Two headers, whole records of one sample type, and an empty table of events."""
    fixed, fields, count = bytearray(header.fixed), bytearray(header.fields), header.count
    data = file.read(header.n_records * header.record.itemsize)
    if len(set(np.frombuffer(fields, "<u4", count, 220 * count).tolist())) > 1:
        records = np.frombuffer(data, header.record)
        data = np.hstack([records[name] for name in header.record.names or ()], dtype="<f8").tobytes()
        fields[220 * count : 224 * count] = struct.pack("<I", _FLOAT64) * count
    struct.pack_into("<q", fixed, 236, header.n_records)
    if header.version < 1.9:
        struct.pack_into("<q", fixed, 184, 256 * (count + 1))
    else:
        struct.pack_into("<H", fixed, 184, count + 1)
        fixed[4:8] = b"2.00"  # what later versions add is not needed, and MNE cannot read it from memory
    if header.version > 2.205:
        seconds = Fraction(struct.unpack_from("<d", fixed, 244)[0]).limit_denominator(10**6)
        struct.pack_into("<II", fixed, 244, seconds.numerator, seconds.denominator)
    return io.BytesIO(b"".join([fixed, fields, data, b"\x01", bytes(7)]))


def _units(header: _Header) -> list[str]:
    count = header.count
    texts = [header.fields[96 * count + 8 * index :][:8] for index in range(count)]
    if header.version < 1.9:
        return [text.decode("latin-1").strip("\0 ") for text in texts]
    codes = np.frombuffer(header.fields, "<u2", count, 102 * count).tolist()
    return [_UNITS_BY_CODE.get(code) or _OTHER_UNITS.get(code & ~31, "") for code in codes]


def _events(table: bytes, version: float, sfreq: float) -> tuple[list[Mark], int]:
    """The events whose places and codes are there, and the bytes that the table claims."""
    if len(table) < 8:
        return [], 8 if table else 0
    short, has_durations = int.from_bytes(table[1:4], "little"), bool(table[0] & 2)
    if version < 1.94:
        count, rate = struct.unpack_from("<I", table, 4)[0], float(short)
    else:
        count, rate = short, struct.unpack_from("<f", table, 4)[0]
    rate = rate if rate > 0 and abs(rate / sfreq - 1) > 1e-6 else sfreq

    def column(offset: int, kind: str) -> list[int]:
        width = np.dtype(kind).itemsize
        part = table[8 + offset * count :][: width * count]
        return np.frombuffer(part, kind, len(part) // width).tolist()

    places, codes = column(0, "<u4"), column(4, "<u2")
    durations = column(8, "<u4") if has_durations else []
    durations += [0] * (len(codes) - len(durations))
    marks = [
        Mark((place - 1) / rate, str(code), duration / rate)
        for place, code, duration in zip(places, codes, durations, strict=False)
        if code != _SPARSE_SAMPLE
    ]
    return sorted(marks, key=lambda mark: mark.onset), 8 + count * (12 if has_durations else 6)


def _descriptions(third: bytes) -> dict[str, str]:
    """What the third header calls the file's own event codes, which count from 1."""
    at = 0
    while at + 4 <= len(third) and third[at]:
        length = int.from_bytes(third[at + 1 : at + 4], "little")
        if third[at] == _DESCRIPTIONS_TAG:
            texts = third[at + 4 : at + 4 + length].removeprefix(b"\0").split(b"\0")
            return {str(code): event_name(text) for code, text in enumerate(texts, 1) if text.strip()}
        at += 4 + length
    return {}
