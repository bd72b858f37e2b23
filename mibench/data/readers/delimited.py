"""CSV, TSV and other text with a row per sample and a column per channel."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from mibench.core.errors import InputError
from mibench.data.channels import canonical_name, channel_kind, site_of
from mibench.data.readers import openbci
from mibench.data.readers.contents import (
    MICROVOLTS_PER,
    Contents,
    Hints,
    Mark,
    NotARecording,
    event_name,
    numbered_channels,
    unit_of,
)
from mibench.data.readers.table import Table, is_number, read_table, seconds_from_clock
from mibench.data.readers.timestamps import Timing, fit_timing, rough_period
from mibench.data.readers.triggers import marks_from_values, names_classes

_ROLES = {
    "time": r"(unix |lsl |original ?)?(t|times?|time ?stamps?|date ?time|zeit|temps|tiempo|seconds?|secs?|ms|millis)"
    r"(:.*| ?[(\[].*| (s|secs?|seconds|ms|us|ns|unix|utc))?",
    "subject": r"(subject|subj|sub|participant|person|patient)( ?id)?",
    "session": r"(session|ses)( ?id)?",
    "run": r"run( ?id)?",
    "trial": r"(trial|epoch)( ?(id|number|no|index))?",
    "rate": r"sfreq|fs|srate|sampl(e|ing) ?(rate|freq|frequency)",
    "counter": r"|unnamed.*|samples?( ?(index|number|no|count|id))?|index|idx|n|row|id|date",
}
_STATED_RATE = re.compile(
    r"\b(?:sampl\w*[ _]*(?:rate|freq\w*)|s?rate|sfreq|fs)\W*(?:hz\W*)?(\d+(?:[.,]\d+)?)|time:(\d+)hz", re.IGNORECASE
)
_FEWEST_ROWS = 200  # under this, a table with no sign of EEG is taken for a list of subjects or the like
_MOST_CODES = 16


def read(path: Path, hints: Hints) -> list[Contents]:
    table = read_table(path)
    if openbci.wrote(table):
        table = openbci.name_columns(table)
    elif table.header is None:
        table = _name_by_values(table)
    names = list(table.header or [])
    roles = _roles(table, names, hints)
    has_sites = any(site_of(canonical_name(name)) for name in names)
    if "eeg" not in roles or (len(table.line_numbers) < _FEWEST_ROWS and not has_sites and "time" not in roles):
        raise NotARecording(f"{path.name} is not a table of signals. Give a row per sample and a column per channel.")
    if len(table.line_numbers) < 2:
        raise InputError(f"{path.name} names its columns but has no samples. Export it again.")
    return [_contents(part, roles, hints, ids) for ids, part in _split_by_ids(table, roles)]


def _name_by_values(table: Table) -> Table:
    """Name columns that have no header. One that only rises is the time or a counter; few whole values are markers."""
    channels, names = iter(numbered_channels(len(table.columns))), []
    for number, column in enumerate(table.columns, 1):
        if column.dtype.kind != "f":
            is_clock = ":" in column[0] and seconds_from_clock(column) is not None
            names.append("time" if is_clock else next(channels) if _is_mostly_numbers(column) else f"marker {number}")
        elif len(column) > 1 and np.mean(np.diff(column) == 1) > 0.95:
            names.append("index")
        elif len(column) > 1 and np.mean(np.diff(column) >= 0) > 0.99 and len(np.unique(column)) > _MOST_CODES:
            names.append("time")
        else:
            names.append(f"marker {number}" if _holds_codes(column) else next(channels))
    return replace(table, header=names)


def _is_mostly_numbers(column: np.ndarray) -> bool:
    return column.dtype.kind == "f" or sum(map(is_number, column[:1000])) > len(column[:1000]) / 2


def _holds_codes(column: np.ndarray) -> bool:
    values = np.unique(column[np.isfinite(column)])
    is_slow = np.mean(np.diff(np.nan_to_num(column)) != 0) < 0.1
    return bool(1 < len(values) <= _MOST_CODES and is_slow and (values == np.round(values)).all())


def _roles(table: Table, names: list[str], hints: Hints) -> list[str]:
    """What each column holds: a key of `_ROLES`, a kind of channel, or "trigger" for any source of events."""
    is_site = [site_of(canonical_name(name)) is not None for name in names]
    roles = []
    for name, column, named_for_site in zip(names, table.columns, is_site, strict=True):
        words = re.sub(r"[\s_]+", " ", name.lower())
        role = next((role for role, form in _ROLES.items() if re.fullmatch(form, words)), channel_kind(name))
        if hints.events is not None and name.casefold() == hints.events.casefold():
            role = "trigger"
        elif role in ("eeg", "other") and not named_for_site:
            if not _is_mostly_numbers(column):
                role = "trigger" if role == "eeg" else "counter"
            elif role == "eeg" and column.dtype.kind == "f" and _holds_codes(column):
                role = "trigger"
            elif sum(is_site) >= 2 and not re.match(r"eeg|ch|[am][12]$", words):
                role = "other"
        roles.append("counter" if role == "other" and column.dtype.kind != "f" else role)
    return roles


def _split_by_ids(table: Table, roles: list[str]) -> list[tuple[dict[str, str], Table]]:
    columns = {role: table.columns[roles.index(role)] for role in ("subject", "session", "run") if role in roles}
    changes = np.zeros(len(table.line_numbers) - 1, dtype=bool)
    for role, column in columns.items():
        columns[role] = filled = _fill_down(column)
        changes |= filled[1:] != filled[:-1]
    edges = np.r_[0, np.flatnonzero(changes) + 1, len(table.line_numbers)]
    if len(edges) > 2 and np.median(np.diff(edges)) < 10:
        raise NotARecording(
            f"{table.source} changes its {' or '.join(columns)} every few rows, so it is not a table of signals. "
            "Give a row per sample, with the rows of each recording together."
        )
    return [
        (
            {role: name for role, column in columns.items() if (name := event_name(column[rows.start]))},
            replace(table, columns=[column[rows] for column in table.columns], line_numbers=table.line_numbers[rows]),
        )
        for rows in map(slice, edges[:-1], edges[1:])
    ]


def _fill_down(column: np.ndarray) -> np.ndarray:
    """Fill each empty cell from above: a spreadsheet often names a subject or trial only on its first row."""
    known = np.isfinite(column) if column.dtype.kind == "f" else column != ""
    if not known.any():
        return np.full(len(column), "", dtype=object)
    return column[np.maximum.accumulate(np.where(known, np.arange(len(column)), known.argmax()))]


def _contents(table: Table, roles: list[str], hints: Hints, ids: dict[str, str]) -> Contents:
    names = list(table.header or [])
    channels = [index for index, role in enumerate(roles) if role in ("eeg", "eog", "other")]
    units = [unit_of(re.split(r"[(\[_]", names[index])[-1].strip(")] ")) for index in channels]
    signals = np.stack(
        [table.numbers(i) * MICROVOLTS_PER[unit or "uV"] for i, unit in zip(channels, units, strict=True)]
    )
    stated = _STATED_RATE.search(" ".join([*table.preamble, *names]))
    sfreq = hints.sfreq or (float((stated[1] or stated[2]).replace(",", ".")) if stated else None)
    if not sfreq and "rate" in roles:
        sfreq = float(np.nanmedian(table.numbers(roles.index("rate"))))
    times = _seconds(table, roles, sfreq)
    timing = None if times is None else fit_timing(times)
    if not sfreq and timing is None:
        raise InputError(
            f"{table.source} states no sampling rate and has no time column that gives one. "
            "Set dataset.sfreq, in Hz, such as dataset.sfreq=250."
        )
    kinds = [roles[index] for index in channels]
    contents = Contents(
        signals=signals,
        sfreq=sfreq or (timing.nominal_rate if timing else 0.0),
        names=[names[index] for index in channels],
        kinds=kinds,
        unit=units[kinds.index("eeg")],
        ids=ids,
        notes=list(table.notes),
    )
    trials = _fill_down(table.columns[roles.index("trial")]) if "trial" in roles else None
    for index in (index for index, role in enumerate(roles) if role == "trigger"):
        name = names[index]
        column = table.columns[index]
        contents.events[name] = marks_from_values(
            column, contents.sfreq, zero_is_idle=not names_classes(name), trial_numbers=trials
        )
    if times is not None and timing and not _fold_into_epochs(contents, times):
        _move_to_grid(contents, timing)
    return contents


def _seconds(table: Table, roles: list[str], sfreq: float | None) -> np.ndarray | None:
    """The first time column that advances, in seconds."""
    for index in (index for index, role in enumerate(roles) if role == "time"):
        column, name = table.columns[index], (table.header or [])[index].lower()
        if column.dtype.kind != "f":
            times = table.numbers(index) if _is_mostly_numbers(column) else seconds_from_clock(column)
            if times is not None and rough_period(times):
                return times
        elif period := rough_period(column):
            if re.search(r"(?<![a-z])(ms|millis\w*)\b", name):
                return column / 1e3
            if not sfreq and abs(period - 1) < 1e-6 and np.nanmax(column) < 1e11:
                continue  # sample numbers and milliseconds at 1 kHz look the same
            lowest = sfreq / 1.5 if sfreq else 8
            for per_second in (1, 1e3, 1e6, 1e9):
                if lowest <= per_second / period < (sfreq * 1.5 if sfreq else 8000):
                    return column / per_second
            if sfreq:
                table.notes.append(f"its times do not fit {sfreq:g} Hz, and are not used.")
    return None


def _fold_into_epochs(contents: Contents, times: np.ndarray) -> bool:
    """Reshape into epochs if the time restarts every so many rows, as in MNE's data frames. Returns True if so."""
    restarts = np.flatnonzero(np.diff(times) < 0) + 1
    if not len(restarts) or len(times) % restarts[0] or restarts[0] < 2:
        return False
    length = int(restarts[0])
    if not np.allclose(times.reshape(-1, length), times[:length], rtol=0, atol=0.25 / contents.sfreq):
        return False
    contents.signals = contents.signals.reshape(len(contents.names), -1, length).swapaxes(0, 1)
    contents.tmin = float(times[0]) if abs(times[0]) < 60 else None
    for source, marks in contents.events.items():
        names = [""] * len(contents.signals)
        for mark in marks:
            first, count = round(mark.onset * contents.sfreq), round(mark.duration * contents.sfreq)
            for epoch in range(first // length, (first + count - 1) // length + 1):
                names[epoch] = mark.name if names[epoch] in ("", "0") else names[epoch]
        contents.events[source] = [Mark(np.nan, name) for name in names]
    return True


def _move_to_grid(contents: Contents, timing: Timing) -> None:
    rate = contents.sfreq
    contents.signals, contents.clock = timing.spread(contents.signals), timing.clock
    contents.notes += timing.notes(rate)
    for marks in contents.events.values():
        marks[:] = [mark._replace(onset=int(timing.positions[round(mark.onset * rate)]) / rate) for mark in marks]
