"""The readers of NumPy's `.npz` files, and of `.npy` files that belong together, such as `X.npy` and `y.npy`."""

import math
import re
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import IO

import numpy as np

from mibench.core.errors import InputError
from mibench.data.electrodes.names import channel_kind
from mibench.data.readers.arrays import signal_arrays
from mibench.data.readers.arrays.graz import CHANNELS_2A, EOG_CHANNELS, SFREQ
from mibench.data.readers.arrays.variables import LABEL_WORDS, SIGNAL_WORDS
from mibench.data.readers.common.ids import SUBJECT_WORDS
from mibench.data.readers.contents import Contents, Hints
from mibench.data.readers.guards import check_complete, check_shape

_COMPANION_VARIABLES = (
    "y",
    "Y",
    "label",
    "labels",
    "person",
    "subject",
    "subjects",
    "session",
    "sessions",
    "sfreq",
    "ch_names",
)
_SIGNAL_WORD = re.compile(rf"(?<![a-z])({SIGNAL_WORDS})(?![a-z])", re.IGNORECASE)


def companions(path: Path) -> list[Path]:
    return list(_companions_by_variable(path).values())


def _companions_by_variable(path: Path) -> dict[str, Path]:
    """Return the `.npy` files with the labels, ids, rate and channel names of a signal file, by variable name."""
    found: dict[str, Path] = {}
    for word in _COMPANION_VARIABLES:
        stems = [_SIGNAL_WORD.sub(word, path.stem, count=1), f"{path.stem}_{word}"]
        stems += [word] if word in ("sfreq", "ch_names") else []
        for companion in map(path.with_stem, stems):
            if companion != path and companion.is_file():
                found.setdefault(word.lower(), companion)
    return found


def read_npz(path: Path, hints: Hints) -> list[Contents]:
    variables, pickled = {}, []
    with zipfile.ZipFile(path) as archive:
        for member in archive.infolist():
            if member.filename.endswith(".npy"):
                with archive.open(member) as file:
                    array = _load(file, member.file_size, path.name)
                if array is None:
                    pickled.append(member.filename[:-4])
                else:
                    variables[member.filename[:-4]] = array
    for name in pickled:
        if re.match(f"({SIGNAL_WORDS}|{LABEL_WORDS}|{SUBJECT_WORDS}|ch.*)(_|$)", name.lower()):
            raise _pickle_error(f"{name} in {path.name}")
    found = signal_arrays.from_variables(variables, hints, path.name)
    for contents in found:
        contents.notes += [f"{name} is pickled, and is not read." for name in pickled]
    return found


def read_npy(path: Path, hints: Hints) -> list[Contents]:
    variables = {}
    for name, member in {path.stem: path, **_companions_by_variable(path)}.items():
        with member.open("rb") as file:
            array = _load(file, member.stat().st_size, member.name)
        if array is None:
            raise _pickle_error(member.name)
        variables[name] = array
    # A `.npy` copy of BCI IV 2a that is used in courses states neither its rate nor its channel names.
    signals, labels = variables[path.stem], variables.get("y", np.empty(0))
    is_2a = "person" in variables and signals.shape[1:] in ((22, 1000), (25, 1000))
    is_2a = is_2a and bool(np.isin(labels, (769, 770, 771, 772)).all()) and not variables.keys() & {"sfreq", "ch_names"}
    hints = replace(hints, signals=None, sfreq=hints.sfreq or (SFREQ if is_2a else None))
    found = signal_arrays.from_variables(variables, hints, path.name)
    for contents in found if is_2a else ():
        contents.names = [*CHANNELS_2A, *EOG_CHANNELS][: len(contents.names)]
        contents.kinds = list(map(channel_kind, contents.names))
        contents.notes.append(f"laid out as BCI IV 2a, so read at {contents.sfreq:g} Hz with its channel names.")
    return found


def _pickle_error(what: str) -> InputError:
    return InputError(
        f"{what} holds Python objects, which are never loaded because that can run code. "
        "Save it again as numbers or text, such as array.astype(str)."
    )


def _load(file: IO[bytes], size: int, source: str) -> np.ndarray | None:
    """Load an array, or return None if it is pickled. Its header is checked before any memory is allocated."""
    version = np.lib.format.read_magic(file)
    read_header = np.lib.format.read_array_header_1_0 if version == (1, 0) else np.lib.format.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.hasobject:
        return None
    check_complete(source, file.tell() + math.prod(shape) * dtype.itemsize, size)
    check_shape(source, (*shape, max(1, dtype.itemsize // 8)))
    file.seek(0)
    return np.lib.format.read_array(file, allow_pickle=False)
