"""Finds the signals, labels, rate and channel names among the variables of a `.mat` or `.npz` file."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np

from mibench.core.errors import InputError, listing, suggest
from mibench.data.channels import canonical_name, channel_kind, site_of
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
from mibench.data.readers.guards import check_shape
from mibench.data.readers.triggers import add_line
from mibench.data.recording import Doubt

AXES = ("trials", "channels", "samples")
Variables = dict[str, np.ndarray]
SIGNAL_WORDS = "x|data|eeg|epochs|signals?|trials"
LABEL_WORDS = "y|labels?|classlabels?|targets?|events?(\\.type)?|markers?|triggers?|stim"
SUBJECT_WORDS = "persons?|subjects?|subject_?ids?|participants?|groups"
_RATE_WORDS = "sfreq|fs|fsample|srate|sr|rate|freq|sampl(e|ing)_?(rate|freq|frequency)"
_CHANNEL_WORDS = "ch_?names|chan(nel)?_?(names|labels)|channels|chans|clab|electrodes|chanlocs"
_ONSET_WORDS = "onsets?|pos(itions?)?|latenc(y|ies)|(event|cue|marker)_?(times|samples|onsets?|pos)"
_FEWEST_SAMPLES = 16
_MOST_CLASSES = 16


def from_variables(variables: Variables, hints: Hints, source: str) -> list[Contents]:
    found = []
    for name in signal_names(variables, hints.signals, source):
        found += _read_one(variables, name, hints, source)
    return found


def session_of_part(name: str) -> str | None:
    """Session 1 for a training part and 2 for a test part, so that `cross_session` keeps the split."""
    if re.search("test|eval", name, re.IGNORECASE):
        return "2"
    return "1" if re.search("train|val", name, re.IGNORECASE) else None


def _describe(variables: Variables) -> str:
    return listing(f"{name} {value.shape}" for name, value in variables.items()) or "nothing"


def _lookup(variables: Variables, words: str, partner: str = "") -> str | None:
    """The variable named by one of `words`. For the signals `X_test`, `y_test` goes before `y`."""
    parts = re.fullmatch(rf"(.*?)(?:{SIGNAL_WORDS})(.*)", partner, re.IGNORECASE)
    forms = [f"{re.escape(parts[1])}({words}){re.escape(parts[2])}"] if parts else []
    for form in [*forms, rf"(.*\.)?({words})"]:
        for name in variables:
            if name != partner and re.fullmatch(form, name, re.IGNORECASE):
                return name
    return None


def _named(variables: Variables, wanted: str, key: str, source: str) -> str:
    for name in variables:
        if name.casefold() == wanted.casefold():
            return name
    raise InputError(
        f"{source} has no variable '{wanted}'.{suggest(wanted, variables)} Set {key} to one of: {_describe(variables)}."
    )


def signal_names(variables: Variables, wanted: str | None, source: str) -> list[str]:
    numeric = {
        name: value
        for name, value in variables.items()
        if value.dtype.kind in "iuf" and np.squeeze(value).ndim in (2, 3) and max(value.shape) >= _FEWEST_SAMPLES
    }
    if wanted is not None:
        return [_named(numeric, wanted, "dataset.signals", source)]
    largest = max((value.size for value in numeric.values()), default=0)
    names = [
        name for name in numeric if not re.fullmatch(rf"(.*[._])?({LABEL_WORDS}|times?)(_.*)?", name, re.IGNORECASE)
    ]
    names = [name for name in names if numeric[name].size * 50 >= largest]
    # Simulink and g.tec call their signals y.
    names = names or [name for name, value in numeric.items() if value.size == largest > 1000 and (value % 1 > 0).any()]
    if not names:
        raise NotARecording(
            f"{source} holds no signals, only {_describe(variables)}. Give the file with the signals. "
            "The label files of BCI Competition IV go beside their GDF files, with dataset=bciiv2a or bciiv2b."
        )
    if len(names) > 1 and not all(map(session_of_part, names)):
        usual = [name for name in names if re.fullmatch(rf"(.*\.)?({SIGNAL_WORDS})", name, re.IGNORECASE)]
        if len(usual) != 1:
            options = _describe({name: numeric[name] for name in names})
            raise InputError(
                f"{source} has several arrays that could be the signals. Set dataset.signals to one of: {options}."
            )
        return usual
    return names


def _texts(value: np.ndarray) -> list[str]:
    return [event_name(item) for item in value.ravel()]


def _read_one(variables: Variables, name: str, hints: Hints, source: str) -> list[Contents]:
    def lookup(words: str) -> np.ndarray | None:
        return variables.get(_lookup(variables, words, name) or "")

    array = variables[name] if variables[name].ndim <= 3 and min(variables[name].shape) else np.squeeze(variables[name])
    listed = lookup(_CHANNEL_WORDS)
    label_name = _lookup(variables, LABEL_WORDS, name)
    if label_name and listed is None and _names_channels(variables[label_name], array):  # as FieldTrip's `label`
        listed, label_name = variables[label_name], None
    names = _texts(listed) if listed is not None and listed.dtype.kind in "US" else None
    fitting = {key: one for key, one in _possible_labels(variables, array).items() if len(one) != len(names or ())}
    wanted = (hints.events or "").casefold()
    if wanted in map(str.casefold, variables) or (wanted and wanted not in map(str.casefold, names or [wanted])):
        label_name = _named(variables, str(hints.events), "dataset.events", source)
    elif label_name is None and array.ndim == 3 and len({len(values) for values in fitting.values()}) > 1:
        raise InputError(
            f"{source} has several variables that could be the labels. "
            f"Set dataset.events to one of: {_describe(fitting)}."
        )
    labels = _label_vector(variables[label_name]) if label_name else next(iter(fitting.values()), None)
    offer = f" These could be the labels: {_describe(fitting)}." if fitting and label_name not in fitting else ""
    if array.ndim == 3 and labels is not None and len(labels) not in array.shape:
        raise InputError(
            f"{source} has {len(labels)} labels in {label_name} for signals of shape {array.shape}. Give one label per "
            f"trial, or name the right variable with dataset.events.{offer}"
        )
    signals, notes = _arrange(array, hints.axes, labels, names, source)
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
            f"Set dataset.sfreq, in Hz, such as dataset.sfreq=250.{offer}"
        )
    names = names or numbered_channels(signals.shape[-2])
    contents = Contents(signals=signals, sfreq=sfreq, names=names, kinds=list(map(channel_kind, names)), notes=notes)
    contents.unit = unit_of(_texts(unit)[0]) if unit is not None and unit.size else None
    contents.signals = signals.astype(np.float64) * MICROVOLTS_PER[contents.unit or "uV"]
    contents.tmin = float(start.ravel()[0]) if start is not None and start.size else None
    if session := session_of_part(name):
        contents.ids["session"] = session
        contents.notes.append("training arrays are session 1, and test arrays session 2.")
    if signals.ndim == 3 and contents.tmin is None:
        _note_time_axis(contents, lookup("t|times?"))
    onsets = lookup(_ONSET_WORDS)
    if (
        label_name
        and labels is not None
        and onsets is not None
        and signals.ndim == 2
        and labels.shape == (onsets.size,)
    ):
        contents.events[label_name] = _placed(
            labels, onsets.ravel(), contents, is_matlab=source.lower().endswith(".mat")
        )
    elif label_name is not None and labels is not None:
        _add_labels(contents, labels, label_name, source, offer)
    else:  # no variable has a usual name, so each that fits is a candidate
        for other, values in fitting.items():
            if len(values) == (len(signals) if signals.ndim == 3 else signals.shape[1]):
                _add_labels(contents, values, other, source, offer)
        contents.events, contents.rival_events = {}, contents.events
    ids = {"subject": lookup(SUBJECT_WORDS), "session": lookup("sessions?"), "run": lookup("runs?")}
    return _split_by_ids(contents, {role: _texts(value) for role, value in ids.items() if value is not None}, source)


def _label_vector(labels: np.ndarray) -> np.ndarray:
    labels = np.atleast_1d(np.squeeze(labels))
    if labels.ndim == 2 and labels.dtype.kind in "biuf":
        for axis in (1, 0):
            if np.isin(labels, (0, 1)).all() and (labels.sum(axis=axis) == 1).all():  # one-hot
                return labels.argmax(axis=axis)
    return labels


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


def _placed(labels: np.ndarray, onsets: np.ndarray, contents: Contents, *, is_matlab: bool) -> list[Mark]:
    """Onsets that all lie within the recording's seconds are seconds. MATLAB counts samples from 1."""
    are_seconds = onsets.max() <= contents.signals.shape[-1] / contents.sfreq
    seconds = onsets if are_seconds else (onsets - is_matlab) / contents.sfreq
    contents.notes.append(f"its events' onsets are taken as {'seconds' if are_seconds else 'samples'}.")
    return list(map(Mark, seconds.astype(float).tolist(), _texts(labels)))


def _names_channels(value: np.ndarray, signals: np.ndarray) -> bool:
    names = _texts(value) if value.dtype.kind in "US" and value.size in signals.shape else []
    are_channels = (site_of(canonical_name(name)) or re.match(r"(ch|eeg|e)\D*\d", name.lower()) for name in set(names))
    return sum(map(bool, are_channels)) > max(2, len(names) / 2)


def _possible_labels(variables: Variables, signals: np.ndarray) -> Variables:
    """The vectors of a few repeated values that are as long as an axis of the signals, less the ids of people."""
    lengths = signals.shape if signals.ndim == 3 else (max(signals.shape),)
    found = {}
    for name, value in variables.items():
        if value is signals or re.fullmatch(rf"(.*\.)?({SUBJECT_WORDS}|sessions?|runs?)", name, re.IGNORECASE):
            continue
        if value.size <= _MOST_CLASSES * max(lengths) and (labels := _label_vector(value)).shape in zip(lengths):
            distinct = np.unique(labels)
            is_whole = labels.dtype.kind != "f" or not (distinct[np.isfinite(distinct)] % 1).any()
            if is_whole and 1 < len(distinct) <= min(_MOST_CLASSES, len(labels) / 2):
                found[name] = labels
    return found


def _add_labels(contents: Contents, labels: np.ndarray, name: str, source: str, offer: str) -> None:
    signals, rate = contents.signals, contents.sfreq
    is_event_table = labels.ndim == 2 and labels.shape[1] in (2, 3) and labels.dtype.kind in "iuf"  # sample, ..., code
    if signals.ndim == 3 and len(labels) == len(signals) and (labels.ndim == 1 or is_event_table):
        texts = _texts(labels[:, -1] if is_event_table else labels)
        contents.events[name] = [Mark(np.nan, "" if text == "nan" else text) for text in texts]
    elif signals.ndim == 2 and labels.shape == signals.shape[1:]:
        add_line(contents, name, labels)
    elif signals.ndim == 2 and is_event_table:
        contents.events[name] = [Mark(float(row[0]) / rate, event_name(row[-1])) for row in labels]
    else:
        each = f"each of {len(signals)} trials" if signals.ndim == 3 else f"each of {signals.shape[1]} samples"
        raise InputError(
            f"{source}: {name} has the shape {labels.shape}, which is not a label for {each}. "
            f"Name the labels with dataset.events, or the order of the axes with dataset.axes.{offer}"
        )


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


def _split_by_ids(contents: Contents, ids: dict[str, list[str]], source: str) -> list[Contents]:
    contents.ids |= {role: values[0] for role, values in ids.items() if len(set(values)) == 1}
    varying = {role: values for role, values in ids.items() if len(set(values)) > 1}
    if not varying:
        return [contents]
    for role, values in varying.items():
        if contents.signals.ndim != 3 or len(values) != len(contents.signals):
            raise InputError(f"{source} has {len(values)} {role} ids, which is not one per trial. Save one for each.")
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(zip(*varying.values(), strict=True)):
        groups.setdefault(key, []).append(row)
    return [
        replace(
            contents,
            signals=contents.signals[rows],
            events={name: [marks[row] for row in rows] for name, marks in contents.events.items()},
            rival_events={name: [marks[row] for row in rows] for name, marks in contents.rival_events.items()},
            doubts=list(contents.doubts),
            ids=contents.ids | dict(zip(varying, key, strict=True)),
            names=list(contents.names),
            kinds=list(contents.kinds),
            notes=list(contents.notes),
        )
        for key, rows in groups.items()
    ]
