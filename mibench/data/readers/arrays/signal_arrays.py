"""Converting the variables of a MATLAB or NumPy file to recordings, with their axes, rate, channel names and ids."""

import re
from collections.abc import Mapping

import numpy as np

from mibench.core.errors import InputError
from mibench.data.electrodes.headsets import only_rate
from mibench.data.electrodes.names import channel_kind, names_a_site
from mibench.data.readers import delimited
from mibench.data.readers.arrays.array_labels import Labels
from mibench.data.readers.arrays.axes import order_axes
from mibench.data.readers.arrays.class_arrays import classes_of, count_of_trials, join_classes
from mibench.data.readers.arrays.variables import (
    LABEL_WORDS,
    Variables,
    as_strings,
    find_variable,
    session_of_split,
    signal_variables,
)
from mibench.data.readers.common.ids import ID_WORDS, split_by_ids
from mibench.data.readers.contents import MICROVOLTS_PER, Contents, Hints, numbered_channels, unit_of
from mibench.data.readers.guards import check_shape
from mibench.data.readers.tables.columns import headset_columns
from mibench.data.readers.tables.text_table import TextTable
from mibench.data.readers.tables.time_grid import move_to_grid
from mibench.data.readers.tables.timestamps import fit_timing, in_seconds
from mibench.data.recording import Doubt

_RATE_WORDS = "sfreq|fs|fsample|srate|sr|rate|freq|sampl(e|ing)_?(rate|freq|frequency)"
_CHANNEL_WORDS = r"ch_?names|chan(nel)?_?(names|labels)|channels|chans|clab|electrodes|chanlocs(\.labels)?"
_TIME_WORDS = "t|times?|time_?stamps?"
_AXES_NOT_USED = "its layout fixes the order of its axes, so dataset.axes is not used."


def from_variables(
    variables: Variables, hints: Hints, source: str, known: Mapping[str, Contents] | None = None
) -> list[Contents]:
    """Return the recordings in a set of named arrays. `known` has those that were read by their specification."""
    names = signal_variables(variables, hints, source)
    classes, found = classes_of(names, hints), []
    for name in names:
        if known and name in known:
            contents = known[name]
            contents.sfreq = hints.sfreq or contents.sfreq
            contents.notes += [_AXES_NOT_USED] if hints.axes else []
            if contents.tmin is None and contents.signals.ndim == 3:
                contents.tmin = _stated_start(variables, name)
            Labels.beside(variables, name, contents, hints.events, source).add_to(contents)
        else:
            n_trials = count_of_trials(name, {one: variables[one] for one in classes})
            contents = _guess(variables, name, hints, source, is_one_class=name in classes, n_trials=n_trials)
        if session := session_of_split(name):
            contents.ids["session"] = session
            contents.notes.append("training arrays are session 1, and test arrays session 2.")
        # A field of the events describes an event, and not the recording.
        beside = {key: value for key, value in variables.items() if not re.search(r"events?\.", key)}
        ids = {role: _lookup(beside, words, name) for role, words in ID_WORDS.items()}
        ids_by_role = {role: as_strings(value) for role, value in ids.items() if value is not None and value.size}
        found += [(classes.get(name, ""), part) for part in split_by_ids(contents, ids_by_role, source)]
    return join_classes(found, source) if len(classes) == len(names) else [contents for _, contents in found]


def _lookup(variables: Variables, words: str, signal_name: str) -> np.ndarray | None:
    return variables.get(find_variable(variables, words, signal_name) or "")


def _guess(
    variables: Variables, name: str, hints: Hints, source: str, *, is_one_class: bool, n_trials: int | None
) -> Contents:
    """Read the signal array `name`, which has no specification, with the rate, channel names and labels beside it."""
    array = variables[name] if variables[name].ndim <= 3 and min(variables[name].shape) else np.squeeze(variables[name])
    names_variable = find_variable(variables, _CHANNEL_WORDS, name)
    usual_labels = find_variable(variables, LABEL_WORDS, name)
    if not names_variable and usual_labels and _holds_channel_names(variables[usual_labels], array):
        names_variable = usual_labels
    has_names = names_variable and variables[names_variable].dtype.kind in "US"
    names = as_strings(variables[names_variable or ""]) if has_names else []
    others = {} if is_one_class else {key: value for key, value in variables.items() if key != names_variable}
    labels = Labels.find(others, name, array, hints.events, len(names), source)
    if not (names or labels.name) and (recording := _as_headsets_table(array, hints, source)):
        recording.notes += [_AXES_NOT_USED] if hints.axes else []
        return recording
    signals, is_guess, notes = order_axes(array, hints.axes, n_trials or labels.n_trials, len(names) or None, source)
    check_shape(source, signals.shape, signals.shape[-2])
    if names and len(names) != signals.shape[-2]:
        raise InputError(
            f"{source} names {len(names)} channels and its signals have {signals.shape[-2]}. Check dataset.axes."
        )
    unit, times = (_lookup(variables, words, name) for words in ("units?", _TIME_WORDS))
    sfreq = hints.sfreq or _stated_rate(_lookup(variables, _RATE_WORDS, name)) or only_rate(names)
    seconds = _sample_times(times, signals, sfreq)
    timing = None if seconds is None else fit_timing(seconds)
    if not (sfreq or timing):
        raise InputError(
            f"{source} holds signals of shape {array.shape}, but not their sampling rate. "
            f"Set dataset.sfreq, in Hz, such as dataset.sfreq=250.{labels.suggestion}"
        )
    names = names or numbered_channels(signals.shape[-2])
    stated_unit = unit_of(as_strings(unit)[0]) if unit is not None and unit.size else None
    contents = Contents(
        signals=signals.astype(np.float64) * MICROVOLTS_PER[stated_unit or "uV"],
        sfreq=sfreq or (timing.nominal_rate if timing else 0.0),
        names=names,
        kinds=list(map(channel_kind, names)),
        unit=stated_unit,
        tmin=_stated_start(variables, name),
        pauses=timing.pauses if timing else [],
        is_rate_measured=not sfreq,
        guesses=("axes",) * is_guess + ("rate",) * (not hints.sfreq),
        notes=notes,
    )
    if signals.ndim == 3 and contents.tmin is None:
        _note_time_axis(contents, times)
    labels.add_to(contents, seconds)
    if timing:
        move_to_grid(contents, timing)
    return contents


def _stated_start(variables: Variables, signal_name: str) -> float | None:
    start = _lookup(variables, "tmin", signal_name)
    return float(start.ravel()[0]) if start is not None and start.size else None


def _stated_rate(rate: np.ndarray | None) -> float | None:
    """Return the rate in a variable. One with several values, such as a spectrum's `freq`, is something else."""
    return float(rate.ravel()[0]) if rate is not None and len(np.unique(rate)) == 1 else None


def _sample_times(times: np.ndarray | None, signals: np.ndarray, sfreq: float | None) -> np.ndarray | None:
    """Return a variable of times in seconds, if it has one for each sample of a continuous recording."""
    if times is None or times.dtype.kind not in "iuf" or signals.ndim != 2 or times.size != signals.shape[1]:
        return None
    return in_seconds(times.ravel().astype(np.float64), sfreq)


def _as_headsets_table(array: np.ndarray, hints: Hints, source: str) -> Contents | None:
    """Read a matrix that has the columns of a known headset, such as BrainFlow's board data, as that table is read."""
    if array.ndim != 2 or min(array.shape) > 64:
        return None
    columns = list(np.array(array if len(array) < array.shape[1] else array.T, dtype=np.float64))
    if not headset_columns(columns):
        return None
    return delimited.from_table(TextTable(source, None, columns, np.arange(len(columns[0])), [], []), hints)[0]


def _note_time_axis(contents: Contents, times: np.ndarray | None) -> None:
    """If a stored time axis does not start at 0, record its start as `likely_tmin` and add a doubt.

    The start is only suggested and not applied, because the axis may count from any moment, and because stored
    configurations must keep giving the same trials.
    """
    length = contents.signals.shape[-1]
    if times is None or times.dtype.kind not in "iuf" or times.shape[-1:] != (length,) or length < 2:
        return
    first, last = times.ravel()[[0, length - 1]].tolist()
    for per_second in (1, 1000):
        start = round(first / per_second, 3)
        if abs((last - first) / per_second * contents.sfreq / (length - 1) - 1) < 0.02 and 0.05 < abs(start) < 60:
            contents.likely_tmin = start
            text = f"its times start at {start:g} s, and its epochs are read from 0. Set dataset.epoch_start={start:g}."
            contents.doubts.append(Doubt("unplaced_cue", text))


def _holds_channel_names(value: np.ndarray, signals: np.ndarray) -> bool:
    """Whether a variable with a name such as `label` holds channel names, as opposed to classes."""
    names = as_strings(value) if value.dtype.kind in "US" and value.size in signals.shape else []
    are_channels = (names_a_site(name) or re.match(r"(ch|eeg|e)\D*\d", name.lower()) for name in set(names))
    return sum(map(bool, are_channels)) > max(2, len(names) / 2)
