"""Converting MNE objects and arrays in memory to `Contents`, each with its subject, session and run."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from mibench.core.errors import InputError, counted, listing
from mibench.data.paths.ids import NOT_SUBJECTS, ROLES
from mibench.data.readers.arrays.signal_arrays import from_variables
from mibench.data.readers.common.ids import ids_in, split_by_ids, texts_of
from mibench.data.readers.common.mne_objects import from_epochs, from_raw
from mibench.data.readers.contents import Contents, Hints, Mark, event_name
from mibench.data.recording import Doubt

_ACCEPTED_FORMS = "MNE Epochs or Raw, (X, y), (X, y, subjects), a dict of arrays, or a dict of any of these by subject"
_LIST_DOUBT = Doubt(
    "guessed_subjects",
    "Each item of the list in data= is taken as another person. If some are one person's, the score is too high for "
    "new people. Group them by person in a dict, as in data={'anna': [first, second], 'ben': third}.",
)


class NamedContents(NamedTuple):
    """One recording from `data`, with its name and whether it came from an MNE object."""

    name: str  # its name in messages, such as data['anna'][0]
    contents: Contents
    is_mne: bool


def read_objects(data: Any, hints: Hints) -> list[NamedContents]:
    """Return the recordings in `data`, in the order given."""
    found = []
    for name, keys, leaf in _leaves(data, "data", ()):
        parts = _read(leaf, hints, name)
        for contents in parts:
            id_text = ", ".join(f"{role} {value}" for role, value in contents.ids.items())
            from_mne_object = is_mne(leaf[0] if _is_labelled(leaf) else leaf)
            found.append(NamedContents(name if len(parts) == 1 else f"{name} ({id_text})", contents, from_mne_object))
            _assign_ids(contents, keys, name)
    unnamed = [part.contents for part in found if "subject" not in part.contents.ids]
    if unnamed and len(unnamed) < len(found):
        raise InputError("Only some of data= names its subjects. Name all, as in data={'anna': first, 'ben': second}.")
    for contents in unnamed:
        contents.ids["subject"] = "1"
        contents.notes.append("it names no subject, so it is all taken as one person's.")
    return found


def is_mne(data: Any) -> bool:
    """Whether `data` is an MNE Raw or Epochs object. The check does not import MNE."""
    return any(kind.__name__ in ("BaseEpochs", "BaseRaw") for kind in type(data).__mro__)


def _is_labelled(data: Any) -> bool:
    """Whether `data` is (X, y) or (X, y, ids), as opposed to a list of recordings."""
    if not isinstance(data, list | tuple) or len(data) not in (2, 3):
        return False
    if isinstance(labels := data[1], list | tuple):
        return all(one is None or np.isscalar(one) for one in labels)
    return getattr(labels, "ndim", 0) in (1, 2)


def _are_variables(data: Any) -> bool:
    """Whether `data` is a dict of named arrays, as opposed to a dict of recordings."""
    return isinstance(data, Mapping) and any(getattr(value, "ndim", 0) > 1 for value in data.values())


def _leaves(data: Any, name: str, keys: tuple[str | int, ...]) -> Iterator[tuple[str, tuple[str | int, ...], Any]]:
    """Yield the name, the keys and the value of each dataset in nested dicts and lists.

    The keys are the path to the value: a string for a dict's key, and an integer from 1 for a position in a list.
    """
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
        raise InputError(
            f"{name} is {'empty' if isinstance(data, Mapping | list | tuple) else what}. Give {_ACCEPTED_FORMS}."
        )


def _assign_ids(contents: Contents, keys: Sequence[str | int], name: str) -> None:
    """Fill in the ids that a recording lacks from the keys that lead to it.

    Dict keys give the subject, the session and the run, in that order. A position in a list gives the subject if there
    is none yet. Otherwise it sets no id, and the list's items are that subject's runs.
    """
    for key in keys:
        missing_roles = [role for role in ROLES if role not in contents.ids]
        if isinstance(key, int):
            if "subject" in missing_roles:
                contents.ids["subject"] = str(key)
                contents.doubts.append(_LIST_DOUBT)
        elif missing_roles == list(ROLES) and NOT_SUBJECTS.fullmatch(key):
            raise InputError(
                f"The keys of data= are subjects, and {name} seems to be no person. Give each person's trials, of all "
                "classes, under one key. A dict under that key holds sessions."
            )
        elif missing_roles and not (key == contents.ids.get("subject") and key is keys[0]):
            contents.ids[missing_roles[0]] = key


def _read(leaf: Any, hints: Hints, name: str) -> list[Contents]:
    """Return the recordings in one MNE object, one (X, y) or (X, y, ids) tuple, or one dict of arrays."""
    if isinstance(leaf, Mapping):
        return from_variables({str(key): _array(value, f"{name}[{key!r}]") for key, value in leaf.items()}, hints, name)
    signals, labels, ids = (*leaf, None)[:3] if _is_labelled(leaf) else (leaf, None, None)
    given_ids = ids_in(ids if ids is None or isinstance(ids, Mapping) or hasattr(ids, "columns") else {"subject": ids})
    if ids is not None and not given_ids:
        raise InputError(
            f"The third part of {name} has no column named {listing(ROLES)}. Rename the column that holds these ids."
        )
    if not is_mne(signals):
        variables = {"X": _array(signals, name), "y": _array(labels, name)}
        return from_variables(variables | {role: np.array(values) for role, values in given_ids.items()}, hints, name)
    contents, metadata_ids = from_mne(signals, name)
    if labels is not None:
        names = texts_of(labels)
        if contents.signals.ndim != 3 or len(names) != len(contents.signals):
            raise InputError(f"{name} has {counted(len(names), 'label')}, which is not one for each epoch of Epochs.")
        (marks,) = contents.events.values()
        contents.events = {"y": [Mark(mark.onset, label) for mark, label in zip(marks, names, strict=True)]}
        contents.alias_events = {}
    return split_by_ids(contents, metadata_ids | given_ids, name)


def from_mne(instance: Any, name: str) -> tuple[Contents, dict[str, list[str]]]:
    """Return an Epochs or Raw object as `Contents`, together with the ids in its metadata."""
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
    return np.array(texts_of(array)).reshape(array.shape) if array.dtype == object else array
