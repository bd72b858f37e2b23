"""Converting the onsets and durations in a table of events to seconds, from whichever unit and clock it uses."""

import re
from typing import NamedTuple

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.data.electrodes.headsets import UNIX_TIME
from mibench.data.electrodes.names import words_of
from mibench.data.readers.contents import Contents
from mibench.data.readers.tables.text_table import TextTable, seconds_from_clock
from mibench.data.readers.tables.time_grid import seconds_on_grid
from mibench.data.readers.tables.timestamps import onsets_on_grid
from mibench.data.recording import Doubt

_UNIT = r"( ?[(\[]?(?P<unit>s|secs?|seconds|ms)[)\]]?)?"
_ONSET = rf"(onset|time|time ?stamps?|start( time)?|t|seconds?){_UNIT}"
_SAMPLE = r"(onset )?(samples?|latency|pos|position)( index)?"
_LENGTH, _END = f"(duration|dur|length){_UNIT}", f"(offset|end|stop)( time)?{_UNIT}"
_MAX_DISAGREEMENT_SECONDS = 0.1
_LONGEST_DURATION_IN_SECONDS = 30
_SHORTEST_SPACING_SECONDS = 0.1


class EventTimes(NamedTuple):
    onsets: np.ndarray  # seconds from the first sample
    durations: np.ndarray  # BIDS's `duration` column if it is in seconds, or else zeros
    lengths: np.ndarray  # seconds, from any column of durations or ends
    columns: set[int]  # the indices of the columns that hold times, and so cannot hold event names


def is_onset_column(column_name: str) -> bool:
    """Whether a column's name says that it holds onsets, as times or as sample indices."""
    return any(re.fullmatch(pattern, words_of(column_name)) for pattern in (_ONSET, _SAMPLE))


def event_times(table: TextTable, contents: Contents) -> EventTimes:
    """Return the onset and the duration of each row. A column of times is preferred to one of sample indices."""
    names = list(map(words_of, table.header or []))
    time_columns, sample_columns = (
        [i for i, name in enumerate(names) if re.fullmatch(pattern, name)] for pattern in (_ONSET, _SAMPLE)
    )
    time_columns.sort(key=lambda index: "onset" not in names[index])
    if not (time_columns or sample_columns):
        raise InputError(
            f"{table.source} has no column of times, only {listing(table.header or [])}. "
            "Name one onset (seconds from the first sample) or sample."
        )
    onset_column = (time_columns or sample_columns)[0]
    try:
        onsets, per_second = (_onsets_from_times if time_columns else _onsets_from_samples)(
            table, onset_column, contents
        )
    except InputError:
        if not (time_columns and sample_columns):
            raise
        onsets, per_second = _onsets_from_samples(table, onset_column := sample_columns[0], contents)
    _check_spacing(onsets, table.source, names[onset_column])
    numeric = {name: index for index, name in enumerate(names) if table.columns[index].dtype.kind == "f"}
    if "sample" in numeric and contents.clock is None:
        difference = np.abs(table.columns[numeric["sample"]] / contents.sfreq - onsets)
        if (difference > _MAX_DISAGREEMENT_SECONDS).sum() > len(difference) / 2:
            text = f"the times and the samples in its table of events disagree, and {names[onset_column]} is used."
            contents.doubts.append(Doubt("guessed_events", f"{text} Delete the wrong column."))

    def unit_of_durations(index: int) -> float:
        return _durations_per_second(table.numbers(index), per_second, are_samples=onset_column in sample_columns)

    columns, durations = {onset_column, *sample_columns}, np.zeros(len(onsets))
    if "duration" in names:
        columns.add(index := names.index("duration"))
        if unit_of_durations(index) == 1:
            durations = np.nan_to_num(table.numbers(index), posinf=np.inf)
    length_matches = (
        match for pattern in (_LENGTH, _END) for name in numeric if (match := re.fullmatch(pattern, name))
    )
    if names[onset_column] not in numeric or (match := next(length_matches, None)) is None:
        return EventTimes(onsets, durations, durations, columns)
    index = numeric[match[0]]
    stated_unit = match["unit"] and (1e3 if match["unit"] == "ms" else 1.0)
    if match.re.pattern == _END:
        lengths = table.columns[index] / (stated_unit or per_second) - table.columns[onset_column] / per_second
    else:
        lengths = table.columns[index] / (unit := stated_unit or unit_of_durations(index))
        if not stated_unit and per_second != 1 and (lengths > 0).any():
            taken_as = "seconds" if unit == 1 else "samples" if onset_column in sample_columns else "milliseconds"
            contents.notes.append(
                f"the column {match[0]} in its table of events names no unit, and is taken as {taken_as}. "
                "If that is wrong, give the onsets and the durations in seconds. Only a column named duration, in "
                "seconds, can shorten the default trial."
            )
    return EventTimes(onsets, durations, np.nan_to_num(lengths).clip(0), columns | {index})


def _check_spacing(onsets: np.ndarray, source: str, column: str) -> None:
    """Refuse onsets that are all but simultaneous, as they are if they were read a thousand times too small."""
    distinct = np.unique(onsets[np.isfinite(onsets)])
    if len(distinct) >= 4 and np.diff(distinct).max() < _SHORTEST_SPACING_SECONDS:
        raise InputError(
            f"By its column {column}, all the events of {source} come within {np.ptp(distinct):.3g} s. Check that "
            "column's unit, and save its numbers without separators of thousands."
        )


def _durations_per_second(durations: np.ndarray, onsets_per_second: float, *, are_samples: bool) -> float:
    """Return the number of units in a second for a column of durations whose name states no unit.

    It has the unit of the onsets, or is in seconds as BIDS defines it. Seconds are assumed if no value exceeds 30,
    because 30 ms or 30 samples are too short for a trial or an artifact. But beside sample indices, a duration of 1
    is how EEGLAB and BrainVision store an event without a length.
    """
    longest = durations[np.isfinite(durations)].max(initial=0)
    are_seconds = longest <= _LONGEST_DURATION_IN_SECONDS and not (are_samples and longest == 1)
    return 1.0 if are_seconds else onsets_per_second


def _onsets_from_times(table: TextTable, index: int, contents: Contents) -> tuple[np.ndarray, float]:
    """Return the onsets in seconds from a column of times, and the number of the column's units in a second."""
    column, name = table.columns[index], words_of((table.header or [])[index])
    per_second = 1e3 if re.search(r"ms\W?$", name) else 1.0
    seconds = seconds_from_clock(column) if column.dtype.kind != "f" and ":" in column[0] else None
    seconds = table.numbers(index) / per_second if seconds is None else seconds
    onsets, scale = _from_first_sample(seconds, contents, table.source, is_relative=name == "onset")
    return onsets, per_second * scale


def _onsets_from_samples(table: TextTable, index: int, contents: Contents) -> tuple[np.ndarray, float]:
    """Return the onsets in seconds from a column of sample indices, and the number of its units in a second.

    The values may turn out to be seconds: EEGLAB's `latency` is in samples, but Emotiv's is in seconds.
    """
    positions = table.numbers(index)
    are_seconds = (positions % 0.5 > 0).any() and np.nanmax(positions) <= contents.signals.shape[-1] / contents.sfreq
    return (positions, 1.0) if are_seconds else (seconds_on_grid(contents, positions), contents.sfreq)


def _from_first_sample(
    seconds: np.ndarray, contents: Contents, source: str, *, is_relative: bool
) -> tuple[np.ndarray, float]:
    """Convert times to seconds from the first sample. Also return the number of their units in a second.

    They may already count from there, or use the recording's clock. Unix times may turn out to be milliseconds.
    """
    finite, clock = seconds[np.isfinite(seconds)], contents.clock
    if not len(finite):
        return seconds, 1.0
    median, length = float(np.median(finite)), contents.signals.shape[-1] / contents.sfreq
    if clock is not None:
        length = clock[-1] - clock[0]
        for per_second in (1, 1e3) if clock[0] > UNIX_TIME else (1,):
            if clock[0] <= median / per_second <= clock[-1] and not (is_relative and median <= length):
                return onsets_on_grid(seconds / per_second, clock, contents.sfreq), per_second
    if contents.start_time and 0 <= median - contents.start_time <= length:  # These are dates, as in MNE's CSV files.
        return seconds - contents.start_time, 1.0
    if finite.min() > length or median > 10 * length:
        raise InputError(
            f"The times in {source} ({finite.min():g} to {finite.max():g}) lie past the recording's {length:g} s. "
            "Give seconds from the first sample, or name the column sample or onset_ms."
        )
    return (seconds if clock is None else onsets_on_grid(seconds + clock[0], clock, contents.sfreq)), 1.0
