"""GDF 1 and 2, the format of BioSig and of the BCI competitions."""

import struct
from pathlib import Path

import numpy as np

from mibench.core.errors import InputError
from mibench.data.readers.contents import Contents, Hints, unit_of
from mibench.data.readers.guards import check_complete, check_shape
from mibench.data.readers.mne_objects import apply_header_units, from_raw

_BYTES_BY_TYPE = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 8, 8: 8, 16: 4, 17: 8}
_UNITS_BY_CODE = {4256: "V", 4274: "mV", 4275: "uV", 4276: "nV"}
_SHORTEST_GAP = 10  # samples


def read(path: Path, hints: Hints) -> list[Contents]:
    import mne

    units = _check_header(path)
    raw = mne.io.read_raw_gdf(path, verbose="error")
    contents = from_raw(raw, path.name, unit=None)
    apply_header_units(contents, raw, units)
    # The format stores a gap as the lowest value of every channel at once.
    eeg = contents.signals[[kind == "eeg" for kind in contents.kinds]]
    gaps = (eeg == eeg.min(axis=1, keepdims=True)).all(axis=0)
    if _SHORTEST_GAP <= gaps.sum() < len(gaps):
        contents.signals[:, gaps] = np.nan
        contents.notes.append("the gaps between its runs count as missing.")
    return [contents]


def _check_header(path: Path) -> list[str | None]:
    """Refuse a file that is shorter than it claims, and return each channel's unit."""
    size = path.stat().st_size
    with path.open("rb") as file:
        fixed = file.read(256)
        if not fixed.startswith(b"GDF"):
            raise InputError(f"{path.name} does not start as a GDF file does. Copy or export it again.")
        check_complete(path.name, 256, size)
        version = float(fixed[4:8])
        (n_records,), (count,) = struct.unpack_from("<q", fixed, 236), struct.unpack_from("<H", fixed, 252)
        check_shape(path.name, (), count)
        check_complete(path.name, 256 * (count + 1), size)
        fields = file.read(256 * count)
        samples, types = np.frombuffer(fields, "<u4", 2 * count, 216 * count).reshape(2, count).tolist()
        start = (
            struct.unpack_from("<q", fixed, 184)[0] if version < 1.9 else 256 * struct.unpack_from("<H", fixed, 184)[0]
        )
        end = start + n_records * sum(n * _BYTES_BY_TYPE.get(kind, 1) for n, kind in zip(samples, types, strict=True))
        check_complete(path.name, end, size)
        file.seek(end)
        if len(table := file.read(8)) == 8:
            n_events = int.from_bytes(table[4:8] if version < 1.94 else table[1:4], "little")
            check_complete(path.name, end + 8 + n_events * (12 if table[0] == 3 else 6), size)
    if version < 1.9:
        texts = (fields[96 * count + 8 * index :][:8] for index in range(count))
        return [unit_of(text.decode("latin-1").strip("\0 ")) for text in texts]
    return [_UNITS_BY_CODE.get(code) for code in np.frombuffer(fields, "<u2", count, 102 * count).tolist()]
