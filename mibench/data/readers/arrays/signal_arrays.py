"""The variables of a `.mat` or `.npz` file as recordings: their axes, rate, channel names and ids."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.data.electrodes.names import channel_kind, names_a_site
from mibench.data.readers.arrays.array_labels import ONSET_WORDS, Labels
from mibench.data.readers.arrays.variables import (
    LABEL_WORDS,
    SUBJECT_WORDS,
    Variables,
    find,
    session_of_part,
    signal_names,
    texts,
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
    found = []
    for name in signal_names(variables, hints.signals, source):
        found += _read_one(variables, name, hints, source)
    return found


def _read_one(variables: Variables, name: str, hints: Hints, source: str) -> list[Contents]:
    def lookup(words: str) -> np.ndarray | None:
        return variables.get(find(variables, words, name) or "")

    array = variables[name] if variables[name].ndim <= 3 and min(variables[name].shape) else np.squeeze(variables[name])
    listed, usual = lookup(_CHANNEL_WORDS), find(variables, LABEL_WORDS, name)
    if usual and listed is None and _names_channels(variables[usual], array):  # as FieldTrip's `label`
        listed, usual = variables[usual], None
    names = texts(listed) if listed is not None and listed.dtype.kind in "US" else None
    given = next((one for one in variables if one.casefold() == (hints.events or "").casefold()), None)
    labels = Labels.among(variables, array, given or usual, len(names or ()), source)
    signals, notes = _arrange(array, hints.axes, labels.vector, names, source)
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
            f"Set dataset.sfreq, in Hz, such as dataset.sfreq=250.{labels.offer}"
        )
    names = names or numbered_channels(signals.shape[-2])
    contents = Contents(signals=signals, sfreq=sfreq, names=names, kinds=list(map(channel_kind, names)), notes=notes)
    contents.unit = unit_of(texts(unit)[0]) if unit is not None and unit.size else None
    contents.signals = signals.astype(np.float64) * MICROVOLTS_PER[contents.unit or "uV"]
    contents.tmin = float(start.ravel()[0]) if start is not None and start.size else None
    if session := session_of_part(name):
        contents.ids["session"] = session
        contents.notes.append("training arrays are session 1, and test arrays session 2.")
    if signals.ndim == 3 and contents.tmin is None:
        _note_time_axis(contents, lookup("t|times?"))
    labels.add_to(contents, lookup(ONSET_WORDS))
    ids = {"subject": lookup(SUBJECT_WORDS), "session": lookup("sessions?"), "run": lookup("runs?")}
    return split_by_ids(contents, {role: texts(value) for role, value in ids.items() if value is not None}, source)


def _note_time_axis(contents: Contents, times: np.ndarray | None) -> None:
    """It may count from anything, and release 1 did not read it. So it is offered, and not applied."""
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


def _names_channels(value: np.ndarray, signals: np.ndarray) -> bool:
    names = texts(value) if value.dtype.kind in "US" and value.size in signals.shape else []
    are_channels = (names_a_site(name) or re.match(r"(ch|eeg|e)\D*\d", name.lower()) for name in set(names))
    return sum(map(bool, are_channels)) > max(2, len(names) / 2)


def _arrange(
    array: np.ndarray, axes: Sequence[str] | None, labels: np.ndarray | None, names: list[str] | None, source: str
) -> tuple[np.ndarray, list[str]]:
    """Put the axes in the order of `AXES`, and say so if that took a guess."""
    roles, shape = AXES[-array.ndim :], array.shape
    if axes is not None:
        if sorted(axes) != sorted(roles):
            raise InputError(f"{source} has signals of shape {shape}, so dataset.axes must list {listing(roles)}.")
        return array.transpose([list(axes).index(role) for role in roles]), []
    orders = list(permutations(range(array.ndim)))
    if labels is not None and array.ndim == 3:
        orders = [order for order in orders if shape[order[0]] == len(labels)]
    if names is not None:
        orders = [order for order in orders if shape[order[-2]] == len(names)] or orders
    is_guess = len(orders) > 1
    if is_guess:  # there are more samples than channels, by a clear margin
        orders = [order for order in orders if shape[order[-1]] >= 2 * shape[order[-2]]]
    if len(orders) > 1 and labels is None and names is not None:
        orders = [order for order in orders if shape[order[-1]] >= 2 * shape[order[0]]]
    if len(orders) != 1:
        raise InputError(
            f"{source} has signals of shape {shape}, and nothing says which axis is which. "
            f"Give their order, such as dataset.axes=[{','.join(roles)}]."
        )
    order = list(orders[0])
    said = ", ".join(roles[order.index(axis)] for axis in range(array.ndim))
    is_usual = order == sorted(order) or array.ndim == 2
    notes = [f"the axes are taken as {said}; dataset.axes sets them."] if is_guess and not is_usual else []
    return array.transpose(order), notes


def split_by_ids(contents: Contents, ids: dict[str, list[str]], source: str) -> list[Contents]:
    """One recording for each subject, session and run among its trials."""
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

    def of_rows(sources: dict[str, list[Mark]], rows: list[int]) -> dict[str, list[Mark]]:
        return {name: [marks[row] for row in rows] for name, marks in sources.items()}

    return [
        replace(
            contents,
            signals=contents.signals[rows],
            events=of_rows(contents.events, rows),
            spare_events=of_rows(contents.spare_events, rows),
            rival_events=of_rows(contents.rival_events, rows),
            named_events=of_rows(contents.named_events, rows),
            doubts=list(contents.doubts),
            ids=contents.ids | dict(zip(varying, key, strict=True)),
            names=list(contents.names),
            kinds=list(contents.kinds),
            notes=list(contents.notes),
        )
        for key, rows in groups.items()
    ]
