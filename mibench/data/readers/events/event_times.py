"""When the rows of a table of events begin and how long they last, in whatever unit and on whatever clock."""

import re
from typing import NamedTuple

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.data.electrodes.headsets import UNIX_TIME
from mibench.data.electrodes.names import words_of
from mibench.data.readers.contents import Contents
from mibench.data.readers.tables.text_table import TextTable, seconds_from_clock
from mibench.data.readers.tables.timestamps import onsets_on_grid
from mibench.data.recording import Doubt

_UNIT = r"( ?[(\[]?(?P<unit>s|secs?|seconds|ms)[)\]]?)?"
_ONSET = rf"(onset|time|time ?stamps?|start( time)?|t|seconds?){_UNIT}"
_SAMPLE = r"(onset )?(samples?|latency|pos|position)( index)?"
_LENGTH, _END = f"(duration|dur|length){_UNIT}", f"(offset|end|stop)( time)?{_UNIT}"
_MOST_APART_SECONDS = 0.1


class EventTimes(NamedTuple):
    onsets: np.ndarray  # seconds from the first sample
    durations: np.ndarray  # BIDS's column, as it stands
    lengths: np.ndarray  # seconds, from any column of durations or ends
    columns: set[int]  # that hold times, and so no names


def is_time(title: str) -> bool:
    return any(re.fullmatch(form, words_of(title)) for form in (_ONSET, _SAMPLE))


def event_times(table: TextTable, contents: Contents) -> EventTimes:
    names = list(map(words_of, table.header or []))
    timed, counted = ([i for i, name in enumerate(names) if re.fullmatch(form, name)] for form in (_ONSET, _SAMPLE))
    timed.sort(key=lambda index: "onset" not in names[index])
    if not (timed or counted):
        raise InputError(
            f"{table.source} has no column of times, only {listing(table.header or [])}. "
            "Name one onset (seconds from the first sample) or sample."
        )
    used = (timed or counted)[0]
    try:
        onsets, per_second = (_timed if timed else _counted)(table, used, contents)
    except InputError:
        if not (timed and counted):
            raise
        onsets, per_second = _counted(table, used := counted[0], contents)
    numeric = {name: index for index, name in enumerate(names) if table.columns[index].dtype.kind == "f"}
    if "sample" in numeric and contents.clock is None:
        apart = np.abs(table.columns[numeric["sample"]] / contents.sfreq - onsets)
        if (apart > _MOST_APART_SECONDS).sum() > len(apart) / 2:
            text = f"the times and the samples in its table of events disagree, and {names[used]} is used."
            contents.doubts.append(Doubt("guessed_events", f"{text} Delete the wrong column."))

    columns, durations = {used, *counted}, np.zeros(len(onsets))
    if "duration" in names:
        columns.add(names.index("duration"))
        durations = np.nan_to_num(table.numbers(names.index("duration")))
    stated = (match for form in (_LENGTH, _END) for name in numeric if (match := re.fullmatch(form, name)))
    if names[used] not in numeric or (match := next(stated, None)) is None:
        return EventTimes(onsets, durations, durations, columns)
    # It is in the onsets' unit, unless it says otherwise.
    lengths = table.columns[numeric[match[0]]] / {None: per_second, "ms": 1e3}.get(match["unit"], 1.0)
    if match.re.pattern == _END:
        lengths = lengths - table.columns[used] / per_second
    return EventTimes(onsets, durations, np.nan_to_num(lengths).clip(0), columns | {numeric[match[0]]})


def _timed(table: TextTable, index: int, contents: Contents) -> tuple[np.ndarray, float]:
    """The onsets, and how many of the column's units make a second."""
    column, name = table.columns[index], words_of((table.header or [])[index])
    per_second = 1e3 if re.search(r"ms\W?$", name) else 1.0
    seconds = seconds_from_clock(column) if column.dtype.kind != "f" and ":" in column[0] else None
    seconds = table.numbers(index) / per_second if seconds is None else seconds
    return _from_first_sample(seconds, contents, table.source, is_relative=name == "onset"), per_second


def _counted(table: TextTable, index: int, contents: Contents) -> tuple[np.ndarray, float]:
    """As `_timed`. EEGLAB's latency is in samples, and Emotiv's in seconds."""
    places = table.numbers(index)
    are_seconds = (places % 0.5 > 0).any() and np.nanmax(places) <= contents.signals.shape[-1] / contents.sfreq
    per_second = 1.0 if are_seconds else contents.sfreq
    return places / per_second, per_second


def _from_first_sample(seconds: np.ndarray, contents: Contents, source: str, *, is_relative: bool) -> np.ndarray:
    """Seconds from the first sample, for times that count from there or lie on the recording's own clock."""
    known, clock = seconds[np.isfinite(seconds)], contents.clock
    if not len(known):
        return seconds
    middle, length = float(np.median(known)), contents.signals.shape[-1] / contents.sfreq
    if clock is not None:
        length = clock[-1] - clock[0]
        for per_second in (1, 1e3) if clock[0] > UNIX_TIME else (1,):
            if clock[0] <= middle / per_second <= clock[-1] and not (is_relative and middle <= length):
                return onsets_on_grid(seconds / per_second, clock, contents.sfreq)
    if contents.start_time and 0 <= middle - contents.start_time <= length:  # dates, as in MNE's CSV files
        return seconds - contents.start_time
    if known.min() > length or middle > 10 * length:
        raise InputError(
            f"The times in {source} ({known.min():g} to {known.max():g}) lie past the recording's {length:g} s. "
            "Give seconds from the first sample, or name the column sample or onset_ms."
        )
    return seconds if clock is None else onsets_on_grid(seconds + clock[0], clock, contents.sfreq)
