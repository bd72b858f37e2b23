"""Converting the variables of a MATLAB or NumPy file to recordings, with their axes, rate, channel names and ids."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.data.electrodes.names import channel_kind, names_a_site
from mibench.data.readers.arrays.array_labels import ONSET_WORDS, Labels
from mibench.data.readers.arrays.variables import (
    ID_WORDS,
    LABEL_WORDS,
    Variables,
    as_strings,
    find_variable,
    session_of_split,
    signal_variables,
)
from mibench.data.readers.contents import (
    MICROVOLTS_PER,
    Contents,
    Hints,
    Mark,
    numbered_channels,
    unit_of,
)
from mibench.data.readers.guards import check_shape
from mibench.data.recording import Doubt

AXES = ("trials", "channels", "samples")
_RATE_WORDS = "sfreq|fs|fsample|srate|sr|rate|freq|sampl(e|ing)_?(rate|freq|frequency)"
_CHANNEL_WORDS = "ch_?names|chan(nel)?_?(names|labels)|channels|chans|clab|electrodes|chanlocs"


def from_variables(variables: Variables, hints: Hints, source: str) -> list[Contents]:
    """Return the recordings in a set of named arrays."""
    found = []
    for name in signal_variables(variables, hints.signals, source):
        found += _read_signal_array(variables, name, hints, source)
    return found


def _read_signal_array(variables: Variables, name: str, hints: Hints, source: str) -> list[Contents]:
    """Return the recordings in the signal array `name`, with the rate, channel names and labels stored beside it."""

    def lookup(words: str) -> np.ndarray | None:
        return variables.get(find_variable(variables, words, name) or "")

    array = variables[name] if variables[name].ndim <= 3 and min(variables[name].shape) else np.squeeze(variables[name])
    channel_variable, conventional_labels = lookup(_CHANNEL_WORDS), find_variable(variables, LABEL_WORDS, name)
    # FieldTrip's `label` holds channel names.
    if conventional_labels and channel_variable is None and _holds_channel_names(variables[conventional_labels], array):
        channel_variable, conventional_labels = variables[conventional_labels], None
    names = (
        as_strings(channel_variable) if channel_variable is not None and channel_variable.dtype.kind in "US" else None
    )
    requested_labels = next((one for one in variables if one.casefold() == (hints.events or "").casefold()), None)
    labels = Labels.find(variables, array, requested_labels or conventional_labels, len(names or ()), source)
    signals, notes = _order_axes(array, hints.axes, labels.vector, names, source)
    check_shape(source, signals.shape, signals.shape[-2])
    if names is not None and len(names) != signals.shape[-2]:
        raise InputError(
            f"{source} names {len(names)} channels and its signals have {signals.shape[-2]}. Check dataset.axes."
        )
    rate, start, unit = lookup(_RATE_WORDS), lookup("tmin"), lookup("units?")
    sfreq = hints.sfreq or (float(rate.ravel()[0]) if rate is not None and rate.size else None)
    if not sfreq:
        raise InputError(
            f"{source} holds signals of shape {array.shape}, but not their sampling rate. "
            f"Set dataset.sfreq, in Hz, such as dataset.sfreq=250.{labels.suggestion}"
        )
    names = names or numbered_channels(signals.shape[-2])
    contents = Contents(signals=signals, sfreq=sfreq, names=names, kinds=list(map(channel_kind, names)), notes=notes)
    contents.unit = unit_of(as_strings(unit)[0]) if unit is not None and unit.size else None
    contents.signals = signals.astype(np.float64) * MICROVOLTS_PER[contents.unit or "uV"]
    contents.tmin = float(start.ravel()[0]) if start is not None and start.size else None
    if session := session_of_split(name):
        contents.ids["session"] = session
        contents.notes.append("training arrays are session 1, and test arrays session 2.")
    if signals.ndim == 3 and contents.tmin is None:
        _note_time_axis(contents, lookup("t|times?"))
    labels.add_to(contents, lookup(ONSET_WORDS))
    ids = {role: lookup(words) for role, words in ID_WORDS.items()}
    return split_by_ids(contents, {role: as_strings(value) for role, value in ids.items() if value is not None}, source)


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
    """Whether a variable holds channel names, as opposed to class labels."""
    names = as_strings(value) if value.dtype.kind in "US" and value.size in signals.shape else []
    are_channels = (names_a_site(name) or re.match(r"(ch|eeg|e)\D*\d", name.lower()) for name in set(names))
    return sum(map(bool, are_channels)) > max(2, len(names) / 2)


def _order_axes(
    array: np.ndarray, axes: Sequence[str] | None, labels: np.ndarray | None, names: list[str] | None, source: str
) -> tuple[np.ndarray, list[str]]:
    """Return the array with its axes in the order of `AXES`, and a note if an unusual order was guessed."""
    axis_roles, shape = AXES[-array.ndim :], array.shape
    if axes is not None:
        if sorted(axes) != sorted(axis_roles):
            raise InputError(f"{source} has signals of shape {shape}, so dataset.axes must list {listing(axis_roles)}.")
        return array.transpose([list(axes).index(role) for role in axis_roles]), []
    orders = list(permutations(range(array.ndim)))
    if labels is not None and array.ndim == 3:
        orders = [order for order in orders if shape[order[0]] == len(labels)]
    if names is not None:
        orders = [order for order in orders if shape[order[-2]] == len(names)] or orders
    is_guess = len(orders) > 1
    if is_guess:  # Samples are assumed to outnumber channels by at least two to one.
        orders = [order for order in orders if shape[order[-1]] >= 2 * shape[order[-2]]]
    if len(orders) > 1 and labels is None and names is not None:
        orders = [order for order in orders if shape[order[-1]] >= 2 * shape[order[0]]]
    if len(orders) != 1:
        raise InputError(
            f"{source} has signals of shape {shape}, and nothing says which axis is which. "
            f"Give their order, such as dataset.axes=[{','.join(axis_roles)}]."
        )
    order = list(orders[0])
    axis_names = ", ".join(axis_roles[order.index(axis)] for axis in range(array.ndim))
    is_usual = order == sorted(order) or array.ndim == 2
    notes = [f"the axes are taken as {axis_names}; dataset.axes sets them."] if is_guess and not is_usual else []
    return array.transpose(order), notes


def split_by_ids(contents: Contents, ids: dict[str, list[str]], source: str) -> list[Contents]:
    """Split epochs into one recording for each combination of subject, session and run.

    `ids` holds a value per epoch, or a single value for all.
    """
    contents.ids |= {role: values[0] for role, values in ids.items() if len(set(values)) == 1}
    varying = {role: values for role, values in ids.items() if len(set(values)) > 1}
    if not varying:
        return [contents]
    for role, values in varying.items():
        if contents.signals.ndim != 3 or len(values) != len(contents.signals):
            raise InputError(f"{source} has {len(values)} {role} ids, which is not one per trial. Give one for each.")
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(zip(*varying.values(), strict=True)):
        groups.setdefault(key, []).append(row)

    def of_rows(event_sources: dict[str, list[Mark]], rows: list[int]) -> dict[str, list[Mark]]:
        return {name: [marks[row] for row in rows] for name, marks in event_sources.items()}

    return [
        replace(
            contents,
            signals=contents.signals[rows],
            events=of_rows(contents.events, rows),
            alias_events=of_rows(contents.alias_events, rows),
            candidate_events=of_rows(contents.candidate_events, rows),
            optional_events=of_rows(contents.optional_events, rows),
            doubts=list(contents.doubts),
            ids=contents.ids | dict(zip(varying, key, strict=True)),
            names=list(contents.names),
            kinds=list(contents.kinds),
            notes=list(contents.notes),
        )
        for key, rows in groups.items()
    ]
