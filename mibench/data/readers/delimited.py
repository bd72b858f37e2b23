"""CSV, TSV and other text with a row per sample and a column per channel."""

import re
from pathlib import Path

import numpy as np

from mibench.core.errors import InputError
from mibench.data.electrodes.headsets import HeadsetColumns
from mibench.data.electrodes.names import names_a_site
from mibench.data.readers.contents import (
    MICROVOLTS_PER,
    Contents,
    Hints,
    Mark,
    NotARecording,
    event_name,
    set_aside_by_unit,
    unit_of,
)
from mibench.data.readers.events.triggers import add_line
from mibench.data.readers.tables.columns import column_roles, is_mostly_numbers, with_titles
from mibench.data.readers.tables.text_table import TextTable, is_number, read_table, seconds_from_clock
from mibench.data.readers.tables.timestamps import Timing, fit_timing, onsets_on_grid, rough_period

_STATED_RATE = re.compile(
    r"\b(?:sampl\w*[ _]*(?:rate|freq\w*)|sampling(?=:)|s?rate|sfreq|fs)\W*(?:hz\W*|eeg_)?(\d+(?:[.,]\d+)?)"
    r"|time:(\d+)hz",
    re.IGNORECASE,
)
_FEWEST_ROWS = 200  # under this, a table with no sign of EEG is taken for a list of subjects or the like


def read(path: Path, hints: Hints) -> list[Contents]:
    table, layout = with_titles(read_table(path))
    names, roles = table.header or [], column_roles(table, hints)
    has_sites = any(map(names_a_site, names))
    is_short = len(table.line_numbers) < _FEWEST_ROWS and not hints.may_be_short
    if "eeg" not in roles or (is_short and not has_sites and "time" not in roles):
        raise NotARecording(f"{path.name} is not a table of signals. Give a row per sample and a column per channel.")
    if len(table.line_numbers) < 2:
        raise InputError(f"{path.name} names its columns but has no samples. Export it again.")
    return [_contents(part, roles, hints, ids, layout) for ids, part in _split_by_ids(table, roles)]


def _split_by_ids(table: TextTable, roles: list[str]) -> list[tuple[dict[str, str], TextTable]]:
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
            table.take(rows),
        )
        for rows in map(slice, edges[:-1], edges[1:])
    ]


def _fill_down(column: np.ndarray) -> np.ndarray:
    """Fill each empty cell from above: a spreadsheet often names a subject or trial only on its first row."""
    known = _is_filled(column)
    if not known.any():
        return np.full(len(column), "", dtype=object)
    return column[_last_known(known)]


def _last_known(known: np.ndarray) -> np.ndarray:
    """For each row, the nearest known one at or above it; else the first that is known."""
    return np.maximum.accumulate(np.where(known, np.arange(len(known)), known.argmax()))


def _is_filled(column: np.ndarray) -> np.ndarray:
    return np.isfinite(column) if column.dtype.kind == "f" else column != ""


def _marker_rows(table: TextTable, roles: list[str]) -> np.ndarray:
    """Which rows hold an event and no sample, as Mind Monitor's do. Among rows of missing samples, they are such."""
    columns = list(zip(roles, table.columns, strict=True))
    has_signal = np.any([_is_filled(column) for role, column in columns if role == "eeg"], axis=0)
    before = _last_known(has_signal)
    has_event = np.zeros(len(has_signal), dtype=bool)
    for role, column in columns:
        if role == "trigger":  # a label that goes on through missing samples is no event
            has_event |= _is_filled(column) & (column != 0) & (column != column[before])
    stretch = np.cumsum(has_signal)
    return ~has_signal & ~np.isin(stretch, stretch[~has_signal & ~has_event])


def _contents(
    whole: TextTable, roles: list[str], hints: Hints, ids: dict[str, str], layout: HeadsetColumns | None
) -> Contents:
    is_marker_row = _marker_rows(whole, roles)
    table = whole.take(~is_marker_row) if 0 < is_marker_row.sum() < len(is_marker_row) - 1 else whole
    names = list(table.header or [])
    channels = [index for index, role in enumerate(roles) if role in ("eeg", "eog", "other")]
    stated_units = [re.split(r"[(\[_]", names[index])[-1].strip(")] ") for index in channels]
    units = list(map(unit_of, stated_units))
    signals = np.stack(
        [table.numbers(i) * MICROVOLTS_PER[unit or "uV"] for i, unit in zip(channels, units, strict=True)]
    )
    stated = _STATED_RATE.search(" ".join([*table.preamble, *names]))
    sfreq = hints.sfreq or (float((stated[1] or stated[2]).replace(",", ".")) if stated else None)
    if not sfreq and "rate" in roles:
        sfreq = float(np.nanmedian(table.numbers(roles.index("rate"))))
    sfreq = sfreq or (layout.sfreq if layout else None)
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
        is_rate_measured=not sfreq,
        default_sites=layout.default_sites if layout else None,
        notes=[*table.notes, *([f"its columns are laid out as those of {layout.device}."] if layout else [])],
    )
    set_aside_by_unit(
        contents, [unit if names[i][-1:] in ")]" else "" for i, unit in zip(channels, stated_units, strict=True)]
    )
    trials = _fill_down(table.columns[roles.index("trial")]) if "trial" in roles else None
    next_sample = np.cumsum(~is_marker_row).clip(max=len(table.line_numbers) - 1) / contents.sfreq
    for index in (index for index, role in enumerate(roles) if role == "trigger"):
        add_line(contents, names[index], table.columns[index], trials)
        column = whole.columns[index]
        for row in np.flatnonzero(is_marker_row & _is_filled(column)) if table is not whole else ():
            contents.events[names[index]].append(Mark(float(next_sample[row]), event_name(column[row])))
    if layout and roles[-1] == "trigger":  # what it is called in any table with no titles
        contents.named_events[f"marker {len(names)}"] = contents.events[names[-1]]
    if times is not None and timing and not _fold_into_epochs(contents, times):
        _move_to_grid(contents, timing)
        if "event time" in roles and "trigger" in roles:
            _date_events(contents, table, roles.index("trigger"), roles.index("event time"))
    return contents


def _date_events(contents: Contents, table: TextTable, codes: int, dates: int) -> None:
    """OpenViBE gives each event its own time, beside a row near it. Colons part the events of one row."""
    assert contents.clock is not None and table.header is not None
    names, times = list[str](), list[str]()
    for row in np.flatnonzero(_is_filled(table.columns[codes])):
        own, dated = (str(table.columns[index][row]).replace(",", ".").split(":") for index in (codes, dates))
        if len(own) != len(dated) or not all(map(is_number, dated)):
            return
        names += own
        times += dated
    onsets = onsets_on_grid(np.array(times, dtype=np.float64), contents.clock, contents.sfreq)
    contents.events[table.header[codes]] = list(map(Mark, onsets.tolist(), map(event_name, names)))


def _seconds(table: TextTable, roles: list[str], sfreq: float | None) -> np.ndarray | None:
    """The first time column that advances, in seconds."""
    for index in (index for index, role in enumerate(roles) if role == "time"):
        column, name = table.columns[index], (table.header or [])[index].lower()
        if column.dtype.kind != "f":
            times = table.numbers(index) if is_mostly_numbers(column) else seconds_from_clock(column)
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
        zero = max(0, round(-(contents.tmin or 0) * contents.sfreq))
        for mark in marks:
            first, count = round(mark.onset * contents.sfreq), round(mark.duration * contents.sfreq)
            for epoch in range(first // length, (first + count - 1) // length + 1):
                # Of several events in an epoch, the one at time 0 names it.
                is_at_zero = first <= epoch * length + zero < first + count and mark.name != "0"
                names[epoch] = mark.name if is_at_zero or names[epoch] in ("", "0") else names[epoch]
        contents.events[source] = [Mark(np.nan, name) for name in names]
    contents.as_stored = {}
    return True


def _move_to_grid(contents: Contents, timing: Timing) -> None:
    rate = contents.sfreq
    contents.signals, contents.clock = timing.spread(contents.signals), timing.clock
    contents.measured_rate = timing.rate
    contents.notes += timing.notes()
    for marks in (*contents.events.values(), *contents.as_stored.values()):
        marks[:] = [mark._replace(onset=int(timing.positions[round(mark.onset * rate)]) / rate) for mark in marks]
