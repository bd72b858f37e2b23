"""The text that the OpenBCI GUI saves: `%` comments, then rows that only newer versions name in full."""

import re
from dataclasses import replace

import numpy as np

from mibench.data.electrodes.headsets import UNIX_TIME
from mibench.data.readers.tables.text_table import TextTable


def wrote(table: TextTable) -> bool:
    return any("openbci" in line.lower() for line in table.preamble)


def name_columns(table: TextTable) -> TextTable:
    if table.header is None:
        return _name_older_columns(table)
    # Version 5 saves BrainFlow's markers, which follow the timestamps, as one more column named Other.
    after = ["", *table.header]
    names = ["Marker" if (a, b) == ("Timestamp", "Other") else b for a, b in zip(after, table.header, strict=False)]
    return replace(table, header=names)


def _name_older_columns(table: TextTable) -> TextTable:
    """A counter, the channels, three auxiliary values, then a clock time and a Unix time."""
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
    return bool(column[0] > UNIX_TIME) if column.dtype.kind == "f" else ":" in column[0]
