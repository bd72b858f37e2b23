"""MNE's objects and arrays in memory as `Contents`, each with its subject, session and run."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from mibench.core.errors import InputError, counted, listing
from mibench.data.paths.ids import NOT_SUBJECTS, ROLES
from mibench.data.readers.arrays.signal_arrays import from_variables, split_by_ids
from mibench.data.readers.arrays.variables import SUBJECT_WORDS
from mibench.data.readers.contents import Contents, Hints, Mark, event_name
from mibench.data.readers.mne_objects import from_epochs, from_raw
from mibench.data.recording import Doubt

_ID_WORDS = {"subject": SUBJECT_WORDS, "session": "sessions?", "run": "runs?"}
_FORMS = "MNE Epochs or Raw, (X, y), (X, y, subjects), a dict of arrays, or a dict of any of these by subject"
_LIST_DOUBT = Doubt(
    "guessed_subjects",
    "Each item of the list in data= is taken as another person. If some are one person's, the score is too high for "
    "new people. A dict says whose each is, as in data={'anna': [first, second], 'ben': third}.",
)


class NamedContents(NamedTuple):
    name: str  # as messages call it
    contents: Contents
    is_mne: bool


def read_objects(data: Any, hints: Hints) -> list[NamedContents]:
    """The recordings in `data`, in the order given."""
    found = []
    for name, keys, leaf in _leaves(data, "data", ()):
        parts = _read(leaf, hints, name)
        for contents in parts:
            own = ", ".join(f"{role} {value}" for role, value in contents.ids.items())
            are_mne = is_mne(leaf[0] if _is_labelled(leaf) else leaf)
            found.append(NamedContents(name if len(parts) == 1 else f"{name} ({own})", contents, are_mne))
            _place(contents, keys, name)
    unnamed = [part.contents for part in found if "subject" not in part.contents.ids]
    if unnamed and len(unnamed) < len(found):
        raise InputError("Only some of data= names its subjects. Name all, as in data={'anna': first, 'ben': second}.")
    for contents in unnamed:
        contents.ids["subject"] = "1"
        contents.notes.append("it names no subject, so it is all taken as one person's.")
    return found


def is_mne(data: Any) -> bool:
    """MNE is not imported to find out."""
    return any(kind.__name__ in ("BaseEpochs", "BaseRaw") for kind in type(data).__mro__)


def ids_in(table: Any) -> dict[str, list[str]]:
    """The subject, session and run of each trial, from those columns of a table or a mapping that are named so."""
    columns = {
        role: next((table[title] for title in table if re.fullmatch(words, str(title), re.IGNORECASE)), None)
        for role, words in ({} if table is None else _ID_WORDS).items()
    }
    ids = {role: _texts(column) for role, column in columns.items() if column is not None}
    if lacking := [role for role, values in ids.items() if "" in values]:
        raise InputError(f"Some trials have no {lacking[0]}. Give one for each, or leave those trials out.")
    return ids


def _texts(values: Any) -> list[str]:
    names = map(event_name, np.ravel(np.asarray(values, dtype=object)))
    return ["" if name in ("nan", "None", "<NA>") else name for name in names]


def _is_labelled(data: Any) -> bool:
    """Whether it is (X, y) or (X, y, ids), and not several recordings."""
    if not isinstance(data, list | tuple) or len(data) not in (2, 3):
        return False
    if isinstance(labels := data[1], list | tuple):
        return all(one is None or np.isscalar(one) for one in labels)
    return getattr(labels, "ndim", 0) in (1, 2)


def _are_variables(data: Any) -> bool:
    return isinstance(data, Mapping) and any(getattr(value, "ndim", 0) > 1 for value in data.values())


def _leaves(data: Any, name: str, keys: tuple[str | int, ...]) -> Iterator[tuple[str, tuple[str | int, ...], Any]]:
    """Each with the way to it: a dict's key as text, and a place in a list, from 1, as a number."""
    if is_mne(data) or _is_labelled(data) or _are_variables(data):
        yield name, keys, data
    elif isinstance(data, Mapping) and data:
        for key, item in data.items():
            yield from _leaves(item, f"{name}[{key!r}]", (*keys, event_name(key)))
    elif isinstance(data, list | tuple) and data:
        for index, item in enumerate(data):
            yield from _leaves(item, f"{name}[{index}]", (*keys, index + 1) if len(data) > 1 else keys)
    elif isinstance(data, str) or hasattr(data, "__fspath__"):
        raise InputError(f"{name} is a path. For files, give the overrides dataset=recordings and dataset.root={data}.")
    else:
        what = "an array without labels" if isinstance(data, np.ndarray) else f"of type {type(data).__name__}"
        raise InputError(f"{name} is {'empty' if isinstance(data, Mapping | list | tuple) else what}. Give {_FORMS}.")


def _place(contents: Contents, keys: Sequence[str | int], name: str) -> None:
    """Its own ids go first. Dicts give the others from the subject down, and a list numbers runs, or else people."""
    for key in keys:
        free = [role for role in ROLES if role not in contents.ids]
        if isinstance(key, int):
            if "subject" in free:
                contents.ids["subject"] = str(key)
                contents.doubts.append(_LIST_DOUBT)
        elif free == list(ROLES) and NOT_SUBJECTS.fullmatch(key):
            raise InputError(
                f"The keys of data= are subjects, and {name} seems to be no person. Give each person's trials, of all "
                "classes, under one key. A dict under that key holds sessions."
            )
        elif free and not (key == contents.ids.get("subject") and key is keys[0]):
            contents.ids[free[0]] = key


def _read(leaf: Any, hints: Hints, name: str) -> list[Contents]:
    if isinstance(leaf, Mapping):
        return from_variables({str(key): _array(value, f"{name}[{key!r}]") for key, value in leaf.items()}, hints, name)
    signals, labels, ids = (*leaf, None)[:3] if _is_labelled(leaf) else (leaf, None, None)
    given = ids_in(ids if ids is None or isinstance(ids, Mapping) or hasattr(ids, "columns") else {"subject": ids})
    if ids is not None and not given:
        raise InputError(f"The third part of {name} has no column named {listing(ROLES)}. Name one so.")
    if not is_mne(signals):
        variables = {"X": _array(signals, name), "y": _array(labels, name)}
        return from_variables(variables | {role: np.array(values) for role, values in given.items()}, hints, name)
    contents, own = from_mne(signals, name)
    if labels is not None:
        names = _texts(labels)
        if contents.signals.ndim != 3 or len(names) != len(contents.signals):
            raise InputError(f"{name} has {counted(len(names), 'label')}, which is not one for each epoch of Epochs.")
        (marks,) = contents.events.values()
        contents.events = {"y": [Mark(mark.onset, label) for mark, label in zip(marks, names, strict=True)]}
        contents.spare_events = {}
    return split_by_ids(contents, own | given, name)


def from_mne(instance: Any, name: str) -> tuple[Contents, dict[str, list[str]]]:
    """Epochs or Raw, with the ids in its metadata."""
    import mne

    with mne.use_log_level("error"):
        if isinstance(instance, mne.io.BaseRaw):
            return from_raw(instance, name, unit="V"), {}
        return from_epochs(instance, name, unit="V"), ids_in(instance.metadata)


def _array(value: Any, name: str) -> np.ndarray:
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise InputError(f"The trials of {name} differ in shape. Cut them to one length.") from error
    return np.array(_texts(array)).reshape(array.shape) if array.dtype == object else array
