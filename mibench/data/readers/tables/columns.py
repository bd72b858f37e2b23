"""Identifying the columns of a table of signals from their names, a known headset's column order or their values."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mibench.data.electrodes.caps import cap_of
from mibench.data.electrodes.headsets import UNIX_TIME, HeadsetColumns, layout_of
from mibench.data.electrodes.names import channel_kind, names_a_site
from mibench.data.readers.contents import Hints, numbered_channels
from mibench.data.readers.tables import openbci
from mibench.data.readers.tables.text_table import TextTable, is_number, seconds_from_clock
from mibench.data.readers.tables.timestamps import sampling_period

_ROLES = {
    "time": r"(unix |lsl |original ?)?(t|times?|time ?stamps?|date ?time|zeit|temps|tiempo|seconds?|secs?|ms|millis)"
    r"(:.*| ?[(\[].*| (s|secs?|seconds|ms|us|ns|unix|utc))?",
    "subject": r"(subject|subj|sub|participant|person|patient)( ?id)?",
    "session": r"(session|ses)( ?id)?",
    "run": r"run( ?id)?",
    "trial": r"(trial|epoch)( ?(id|number|no|index))?",
    "rate": r"sfreq|fs|srate|sampl(e|ing) ?(rate|freq|frequency)",
    "event time": r"event date",
    "counter": r"|unnamed.*|samples?( ?(index|number|no|count|id))?|index|idx|n|row|id|date|event duration",
}
# Emotiv's older files list the column names in their first line.
_LISTED_NAMES = re.compile(r"\btitle:.*\bsampling:.*\blabels:([^,]+)")
_MAX_CODES, _MOST_ADDED = 16, 2


def with_column_names(table: TextTable) -> tuple[TextTable, HeadsetColumns | None]:
    """Return the table with a name for every column, and the headset whose column order gave the names, if any."""
    if openbci.is_openbci(table):
        return openbci.name_columns(table), None
    above = [*table.preamble, ",".join(table.header or [])]
    if listed := _LISTED_NAMES.search(",".join(above)):
        count = len(names := listed[1].split()[: len(table.columns)])
        return replace(table, header=names, columns=table.columns[:count], preamble=above), None
    # pandas numbers the columns of an array that it saves, and puts its index before them.
    titles = table.header or []
    first = int(titles[:2] == ["", "0"])
    is_numbered = titles[first:][:4] == ["0", "1", "2", "3"]
    if (table.header is None or is_numbered) and (headset := headset_columns(table.columns[first:])):
        added = range(first + len(headset.names), len(table.columns))
        labels = [titles[at] if titles and not titles[at].isdecimal() else f"marker {at + 1}" for at in added]
        return replace(table, header=[*["index"] * first, *headset.names, *labels]), headset
    if table.header is None:
        return replace(table, header=_names_from_values(table)), None
    # muselsl adds a marker column when the first marker arrives, long after it has written the header.
    names = [
        f"marker {number}" if re.fullmatch(r"|unnamed.*", name.lower()) and _holds_markers(column) else name
        for number, (name, column) in enumerate(zip(table.header, table.columns, strict=True), 1)
    ]
    return replace(table, header=names), None


def headset_columns(columns: Sequence[np.ndarray]) -> HeadsetColumns | None:
    """Return the headset that writes these columns, or None. Its user may have added columns of labels after them."""
    for count in range(len(columns), len(columns) - _MOST_ADDED - 1, -1):
        own = columns[: max(0, count)]
        stamps = (column for column in own[-2:] if column.dtype.kind == "f" and len(column) and column[0] > UNIX_TIME)
        period = next(map(sampling_period, stamps), None)
        headset = layout_of(own, period and 1 / period)
        if headset and all(len(set(map(str, np.unique(column)))) <= _MAX_CODES for column in columns[count:]):
            return headset
    return None


def _names_from_values(table: TextTable) -> list[str]:
    """Name the columns from their values.

    A column that only rises is the time or a sample counter. One with a few distinct integers holds markers.
    """
    channels, names = iter(numbered_channels(len(table.columns))), []
    for number, column in enumerate(table.columns, 1):
        if column.dtype.kind != "f":
            is_clock = ":" in column[0] and seconds_from_clock(column) is not None
            names.append("time" if is_clock else next(channels) if is_mostly_numbers(column) else f"marker {number}")
        elif len(column) > 1 and np.mean(np.diff(column) == 1) > 0.95:
            names.append("index")
        elif len(column) > 1 and np.mean(np.diff(column) >= 0) > 0.99 and len(np.unique(column)) > _MAX_CODES:
            names.append("time")
        else:
            names.append(f"marker {number}" if _holds_codes(column) else next(channels))
    return names


def is_mostly_numbers(column: np.ndarray) -> bool:
    some = column[:: max(1, len(column) // 1000)]
    return column.dtype.kind == "f" or sum(map(is_number, some)) > len(some) / 2


def _holds_codes(column: np.ndarray) -> bool:
    """Whether a column looks like trigger codes: a few distinct integers that rarely change."""
    values = np.unique(column[np.isfinite(column)])
    rarely_changes = np.mean(np.diff(np.nan_to_num(column)) != 0) < 0.1
    return bool(1 < len(values) <= _MAX_CODES and rarely_changes and (values == np.round(values)).all())


def _holds_markers(column: np.ndarray) -> bool:
    """Whether a column looks like markers: trigger codes, a few distinct texts, or mostly empty cells."""
    if column.dtype.kind != "f":
        return len(set(column)) <= _MAX_CODES
    return _holds_codes(np.nan_to_num(column)) or bool(np.isnan(column).mean() > 0.9)


def column_roles(table: TextTable, hints: Hints) -> list[str]:
    """Return the role of each column: a key of `_ROLES`, a channel kind, or "trigger" for any event source."""
    names = table.header or []
    is_site = list(map(names_a_site, names))
    is_cap = cap_of([name for name in names if channel_kind(name) == "eeg"], has_status=False) is not None
    roles = []
    for name, column, named_for_site in zip(names, table.columns, is_site, strict=True):
        words = re.sub(r"[\s_]+", " ", name.lower())
        role = next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, words)), channel_kind(name))
        if hints.events is not None and name.casefold() == hints.events.casefold():
            role = "trigger"
        elif role in ("eeg", "other") and not named_for_site:
            if not is_mostly_numbers(column):
                role = "trigger" if role == "eeg" else "counter"
            elif role == "eeg" and column.dtype.kind == "f" and _holds_codes(column):
                role = "trigger"
            elif sum(is_site) >= 2 and not (re.match(r"eeg|ch|[am][12]$", words) or is_cap):
                role = "other"
        roles.append("counter" if role == "other" and column.dtype.kind != "f" else role)
    return roles
