"""Column names for the OpenBCI GUI's text files, which start with `%` comments.

Only newer versions name all columns.
"""

import re
from dataclasses import replace

import numpy as np

from mibench.data.electrodes.headsets import UNIX_TIME
from mibench.data.readers.tables.text_table import TextTable


def is_openbci(table: TextTable) -> bool:
    return any("openbci" in line.lower() for line in table.preamble)


def name_columns(table: TextTable) -> TextTable:
    """Return the table with a name for every column."""
    if table.header is None:
        return _name_older_columns(table)
    # Version 5 saves BrainFlow's markers, which follow the timestamps, as one more column named Other.
    previous_names = ["", *table.header]
    names = [
        "Marker" if (previous, name) == ("Timestamp", "Other") else name
        for previous, name in zip(previous_names, table.header, strict=False)
    ]
    return replace(table, header=names)


def _name_older_columns(table: TextTable) -> TextTable:
    """Name the columns of a file without a header.

    They are a sample counter, the channels, three auxiliary values, a time of day and a Unix time.
    """
    names = ["Sample Index"]
    timestamp_columns = [i for i, column in enumerate(table.columns) if i and _is_timestamp(column)]
    n_before_timestamps = min(timestamp_columns, default=len(table.columns)) - 1
    stated = re.search(r"Number of channels\W*(\d+)", " ".join(table.preamble), re.IGNORECASE)
    n_channels = (
        int(stated[1])
        if stated
        else max((n for n in (4, 8, 16) if n <= n_before_timestamps), default=n_before_timestamps)
    )
    columns = list(table.columns)
    for index, column in enumerate(columns[1:], 1):
        if index in timestamp_columns:
            names.append("Timestamp")
        elif index <= n_channels:
            names.append(f"EXG Channel {index - 1}")
        else:
            names.append(f"Aux {index - n_channels}" if column.dtype.kind == "f" else f"Marker {index + 1}")
    notes = list(table.notes)
    channels = [column for column in columns[1 : n_channels + 1] if column.dtype.kind == "f" and len(column) > 1]
    if channels and all(column[0] == 0 for column in channels):
        # The GUI writes a first row of zeros. The step from there to a large DC offset would make every filter ring.
        columns[1 : n_channels + 1] = [np.r_[column[1], column[1:]] for column in columns[1 : n_channels + 1]]
        notes.append("its first row is all zeros, and is replaced by the second.")
    return replace(table, header=names, columns=columns, notes=notes)


def _is_timestamp(column: np.ndarray) -> bool:
    return bool(column[0] > UNIX_TIME) if column.dtype.kind == "f" else ":" in column[0]
