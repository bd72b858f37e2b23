"""The text that the OpenBCI GUI saves: `%` comments, then rows that only newer versions give names."""

import re
from dataclasses import replace

import numpy as np

from mibench.data.readers.table import Table

_CYTON = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")
_DEFAULT_MONTAGES = {8: _CYTON, 16: (*_CYTON, "F7", "F8", "F3", "F4", "T7", "T8", "P3", "P4")}
_EXG = re.compile(r"(?:EXG|EEG) Channel (\d+)", re.IGNORECASE)
_UNIX_TIME = 1e9


def wrote(table: Table) -> bool:
    return table.header is None and any("openbci" in line.lower() for line in table.preamble)


def default_montage(names: list[str]) -> list[str] | None:
    """The sites that the GUI assumes for a Cyton, if these are its numbered channels."""
    if len(names) in _DEFAULT_MONTAGES and all(map(_EXG.fullmatch, names)):
        numbers = [int(name.split()[-1]) for name in names]
        if sorted(numbers) == list(range(len(names))):
            return [_DEFAULT_MONTAGES[len(names)][number] for number in numbers]
    return None


def name_columns(table: Table) -> Table:
    """The older rows: a counter, the channels, three auxiliary values, then a clock time and a Unix time."""
    names = ["Sample Index"]
    stamps = [i for i, column in enumerate(table.columns) if i and _is_timestamp(column)]
    numeric = min(stamps, default=len(table.columns)) - 1
    stated = re.search(r"Number of channels\W*(\d+)", " ".join(table.preamble), re.IGNORECASE)
    count = int(stated[1]) if stated else max((n for n in (4, 8, 16) if n <= numeric), default=numeric)
    columns = list(table.columns)
    for index, column in enumerate(columns[1:], 1):
        if index in stamps:
            names.append("Timestamp")
        elif index <= count:
            names.append(f"EXG Channel {index - 1}")
        else:
            names.append(f"Aux {index - count}" if column.dtype.kind == "f" else f"Marker {index + 1}")
    notes = list(table.notes)
    channels = [column for column in columns[1 : count + 1] if column.dtype.kind == "f" and len(column) > 1]
    if channels and all(column[0] == 0 for column in channels):
        # The GUI starts with a row of zeros, which next to a large offset would ring through every filter.
        columns[1 : count + 1] = [np.r_[column[1], column[1:]] for column in columns[1 : count + 1]]
        notes.append("its first row is all zeros, and is replaced by the second.")
    return replace(table, header=names, columns=columns, notes=notes)


def _is_timestamp(column: np.ndarray) -> bool:
    return bool(column[0] > _UNIX_TIME) if column.dtype.kind == "f" else ":" in column[0]
