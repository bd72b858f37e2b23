"""The reader of CSV, TSV and other text files with a row per sample and a column per channel."""

import re
from pathlib import Path

import numpy as np

from mibench.core.errors import InputError
from mibench.data.electrodes.headsets import HeadsetColumns, only_rate
from mibench.data.electrodes.names import names_a_site
from mibench.data.readers.contents import (
    MICROVOLTS_PER,
    Contents,
    Flaw,
    Hints,
    Mark,
    NotARecording,
    event_name,
    set_aside_by_unit,
    unit_of,
)
from mibench.data.readers.events.flaws import counter_seams
from mibench.data.readers.events.triggers import add_trigger_events, pauses_divide_trials
from mibench.data.readers.tables.columns import column_roles, is_mostly_numbers, with_column_names
from mibench.data.readers.tables.text_table import TextTable, is_number, read_table, seconds_from_clock
from mibench.data.readers.tables.time_grid import move_to_grid
from mibench.data.readers.tables.timestamps import Timing, fit_timing, in_seconds, onsets_on_grid, rough_period

_STATED_RATE = re.compile(
    r"\b(?:sampl\w*[ _]*(?:rate|freq\w*)|sampling(?=:)|s?rate|sfreq|fs)\W*(?:hz\W*|eeg_)?(\d+(?:[.,]\d+)?)"
    r"|time:(\d+)hz",
    re.IGNORECASE,
)
# A table with fewer rows and no sign of EEG is assumed to be something else, such as a list of subjects.
_MIN_ROWS = 200


def read(path: Path, hints: Hints) -> list[Contents]:
    return from_table(read_table(path), hints)


def from_table(unnamed: TextTable, hints: Hints) -> list[Contents]:
    table, headset = with_column_names(unnamed)
    names, roles = table.header or [], column_roles(table, hints)
    has_sites = any(map(names_a_site, names))
    is_short = len(table.line_numbers) < _MIN_ROWS and not hints.may_be_short
    if "eeg" not in roles or (is_short and not has_sites and "time" not in roles):
        raise NotARecording(
            f"{table.source} is not a table of signals. Give a row per sample and a column per channel."
        )
    if len(table.line_numbers) < 2:
        raise InputError(f"{table.source} names its columns but has no samples. Export it again.")
    return [_contents(part, roles, hints, ids, headset) for ids, part in _split_by_ids(table, roles)]


def _split_by_ids(table: TextTable, roles: list[str]) -> list[tuple[dict[str, str], TextTable]]:
    """Split the table wherever its subject, session or run column changes. Return each part with its ids."""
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
    """Fill each empty cell with the value above it.

    Spreadsheets often name a subject or trial only in its first row.
    """
    known = _is_filled(column)
    if not known.any():
        return np.full(len(column), "", dtype=object)
    return column[_last_known(known)]


def _last_known(known: np.ndarray) -> np.ndarray:
    """Return for each row the index of the nearest known row at or above it, or else of the first known row."""
    return np.maximum.accumulate(np.where(known, np.arange(len(known)), known.argmax()))


def _is_filled(column: np.ndarray) -> np.ndarray:
    return np.isfinite(column) if column.dtype.kind == "f" else column != ""


def _marker_rows(table: TextTable, roles: list[str]) -> np.ndarray:
    """Return a mask of the rows that hold an event and no sample, such as Mind Monitor writes.

    If a run of rows without samples includes a row with no event, the whole run counts as missing samples instead.
    """
    columns = list(zip(roles, table.columns, strict=True))
    has_signal = np.any([_is_filled(column) for role, column in columns if role == "eeg"], axis=0)
    last_sample_row = _last_known(has_signal)
    has_event = np.zeros(len(has_signal), dtype=bool)
    for role, column in columns:
        # A label that merely continues through missing samples is not an event.
        if role == "trigger":
            has_event |= _is_filled(column) & (column != 0) & (column != column[last_sample_row])
    samples_so_far = np.cumsum(has_signal)
    return ~has_signal & ~np.isin(samples_so_far, samples_so_far[~has_signal & ~has_event])


def _contents(
    full_table: TextTable, roles: list[str], hints: Hints, ids: dict[str, str], headset: HeadsetColumns | None
) -> Contents:
    """Convert the rows of one recording, with its sampling rate, events and gaps, to `Contents`."""
    is_marker_row = _marker_rows(full_table, roles)
    table = full_table.take(~is_marker_row) if 0 < is_marker_row.sum() < len(is_marker_row) - 1 else full_table
    names = list(table.header or [])
    channels = [index for index, role in enumerate(roles) if role in ("eeg", "eog", "other")]
    stated_units = [re.split(r"[(\[_]", names[index])[-1].strip(")] ") for index in channels]
    units = list(map(unit_of, stated_units))
    numbers = (table.numbers(i) if roles[i] == "eeg" else table.readable_numbers(i) for i in channels)
    signals = np.stack([values * MICROVOLTS_PER[unit or "uV"] for values, unit in zip(numbers, units, strict=True)])
    rate_match = _STATED_RATE.search(" ".join([*table.preamble, *names]))
    sfreq = hints.sfreq or (float((rate_match[1] or rate_match[2]).replace(",", ".")) if rate_match else None)
    if not sfreq and "rate" in roles:
        sfreq = float(np.nanmedian(table.readable_numbers(roles.index("rate"))))
    sfreq = sfreq or (headset.sfreq if headset else only_rate(names))
    times = _sample_times(table, roles, sfreq)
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
        guesses=() if headset or any(map(names_a_site, names)) else ("axes",),
        default_sites=headset.default_sites if headset else None,
        notes=[*table.notes, *([f"its columns are laid out as those of {headset.device}."] if headset else [])],
    )
    set_aside_by_unit(
        contents, [unit if names[i][-1:] in ")]" else "" for i, unit in zip(channels, stated_units, strict=True)]
    )
    _add_pauses(contents, timing, _restarts_of_count(table, roles))
    trials = _fill_down(table.columns[roles.index("trial")]) if "trial" in roles else None
    next_sample = np.cumsum(~is_marker_row).clip(max=len(table.line_numbers) - 1) / contents.sfreq
    for index in (index for index, role in enumerate(roles) if role == "trigger"):
        add_trigger_events(contents, names[index], table.columns[index], trials)
        column = full_table.columns[index]
        for row in np.flatnonzero(is_marker_row & _is_filled(column)) if table is not full_table else ():
            contents.events[names[index]].append(Mark(float(next_sample[row]), event_name(column[row])))
    # The marker column also gets the name that it would have in any other table without a header.
    if headset and roles[-1] == "trigger":
        contents.optional_events[f"marker {len(names)}"] = contents.events[names[-1]]
    if times is not None and timing and not _reshape_into_epochs(contents, times):
        move_to_grid(contents, timing)
        if "event time" in roles and "trigger" in roles:
            _apply_event_times(contents, table, roles.index("trigger"), roles.index("event time"))
    return contents


def _add_pauses(contents: Contents, timing: Timing | None, restarts: list[int]) -> None:
    """Add the pauses that the timestamps show, or else a device's counter, or else the `restarts` of a count."""
    rate = contents.sfreq
    contents.pauses = timing.pauses if timing else [round(seam.start * rate) for seam in counter_seams(contents)]
    if not contents.pauses:
        contents.pauses = restarts
        contents.flaws += [Flaw("seam", at / rate, at / rate, "sample number") for at in restarts]


def _restarts_of_count(table: TextTable, roles: list[str]) -> list[int]:
    """Return the rows at which a column of sample numbers starts again, if it does so with each trial.

    A counter that merely wraps around does not agree with the changes of label.
    """
    columns = list(zip(roles, table.columns, strict=True))
    labels = [column for role, column in columns if role == "trigger"]
    for count in (column for role, column in columns if role == "counter" and column.dtype.kind == "f"):
        restarts: list[int] = (np.flatnonzero(np.diff(count) < 0) + 1).tolist()
        if np.mean(np.diff(count) == 1) > 0.9 and any(pauses_divide_trials(one, restarts, 2) for one in labels):
            return restarts
    return []


def _apply_event_times(contents: Contents, table: TextTable, code_column: int, time_column: int) -> None:
    """Replace the events of a marker column with events at the exact times that another column gives.

    OpenViBE writes each event in a nearby row, together with its own time. Colons separate the events of one row.
    Nothing changes if the two columns do not match.
    """
    assert contents.clock is not None and table.header is not None
    names, times = list[str](), list[str]()
    for row in np.flatnonzero(_is_filled(table.columns[code_column])):
        row_codes, row_times = (
            str(table.columns[index][row]).replace(",", ".").split(":") for index in (code_column, time_column)
        )
        if len(row_codes) != len(row_times) or not all(map(is_number, row_times)):
            return
        names += row_codes
        times += row_times
    onsets = onsets_on_grid(np.array(times, dtype=np.float64), contents.clock, contents.sfreq)
    contents.events[table.header[code_column]] = list(map(Mark, onsets.tolist(), map(event_name, names)))


def _sample_times(table: TextTable, roles: list[str], sfreq: float | None) -> np.ndarray | None:
    """Return the first usable time column in seconds, or None. A unit that is not stated is inferred from the rate."""
    for index in (index for index, role in enumerate(roles) if role == "time"):
        column, name = table.columns[index], (table.header or [])[index].lower()
        if not is_mostly_numbers(column):
            if (times := seconds_from_clock(column)) is not None and rough_period(times):
                return times
        elif rough_period(column := table.readable_numbers(index)):
            if re.search(r"(?<![a-z])(ms|millis\w*)\b", name):
                return column / 1e3
            if (times := in_seconds(column, sfreq)) is not None:
                return times
            if sfreq:
                table.notes.append(f"its times do not fit {sfreq:g} Hz, and are not used.")
    return None


def _reshape_into_epochs(contents: Contents, times: np.ndarray) -> bool:
    """Reshape the signals into epochs if the time restarts at regular intervals, and return whether it does.

    MNE's data frames of epochs have this form.
    """
    restarts = np.flatnonzero(np.diff(times) < 0) + 1
    if not len(restarts) or len(times) % restarts[0] or restarts[0] < 2:
        return False
    epoch_length = int(restarts[0])
    if not np.allclose(times.reshape(-1, epoch_length), times[:epoch_length], rtol=0, atol=0.25 / contents.sfreq):
        return False
    contents.signals = contents.signals.reshape(len(contents.names), -1, epoch_length).swapaxes(0, 1)
    contents.tmin = float(times[0]) if abs(times[0]) < 60 else None
    for event_source, marks in contents.events.items():
        names = [""] * len(contents.signals)
        zero_sample = max(0, round(-(contents.tmin or 0) * contents.sfreq))
        for mark in marks:
            first, n_samples = round(mark.onset * contents.sfreq), round(mark.duration * contents.sfreq)
            for epoch in range(first // epoch_length, (first + n_samples - 1) // epoch_length + 1):
                # An epoch with several events is named after the one at time 0.
                is_at_zero = first <= epoch * epoch_length + zero_sample < first + n_samples and mark.name != "0"
                names[epoch] = mark.name if is_at_zero or names[epoch] in ("", "0") else names[epoch]
        contents.events[event_source] = [Mark(np.nan, name) for name in names]
    contents.as_stored = {}
    return True
