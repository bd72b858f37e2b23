"""The further fields of events, such as the keys of an EGI event. Any of them may hold the classes."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from mibench.data.readers.contents import Contents, Mark, event_name

MOST_CLASSES = 16
_MISSING = ("nan", "<NA>", "NaT")


def text_of(value: Any) -> str:
    """Return a field's value as an event's name, or "" if it is missing or is not a single value."""
    if isinstance(value, np.ndarray | list | tuple):
        return text_of(np.ravel(value)[0]) if len(np.shape(value)) < 2 and np.size(value) == 1 else ""
    name = "" if isinstance(value, Mapping | None) else event_name(value)
    return "" if name in _MISSING else name


def add_fields(contents: Contents, marks: Sequence[Mark], fields: Sequence[Mapping[str, Any]]) -> None:
    """Add each field as an event source that `dataset.events` can name. `fields` has a mapping for each of `marks`.

    In a continuous recording, an event that lacks a field is not in that field's source.
    """
    for name in dict.fromkeys(name for values in fields for name in values):
        named = [mark._replace(name=text_of(values.get(name))) for mark, values in zip(marks, fields, strict=True)]
        if any(mark.name for mark in named):
            contents.optional_events[str(name)] = [mark for mark in named if mark.name or contents.signals.ndim == 3]


def add_columns(contents: Contents, name: str, onsets: Sequence[float], columns: Mapping[int, np.ndarray]) -> None:
    """Add the untitled columns of a table of events as the sources `name.1`, `name.2` and so on.

    The table itself is a source only if just one of its columns can hold the classes.
    """
    sources = {f"{name}.{number}": list(map(Mark, onsets, map(text_of, cells))) for number, cells in columns.items()}
    values = {source: {mark.name for mark in marks} for source, marks in sources.items()}
    possible = [source for source, marks in sources.items() if could_be_classes(mark.name for mark in marks)]
    # A file may hold only one class. A column of zeros, as in MNE's events, holds none.
    possible += [source for source, found in values.items() if len(found) == 1 and found - {"0", ""}]
    possible = possible or [source for source, found in values.items() if found - {"0", ""}] or list(sources)[-1:]
    if len(possible) == 1:
        contents.events[name] = sources[possible[0]]
    else:
        contents.candidate_events |= {source: sources.pop(source) for source in possible}
    if len(columns) > 1:
        contents.optional_events |= sources


def is_named(source: str, wanted: str) -> bool:
    """Whether `wanted` is a source's name, with or without the structs around it, as `hand` is `EEG.event.hand`."""
    source, wanted = f".{source.casefold()}", f".{wanted.casefold()}"
    return source.endswith(wanted) or wanted.endswith(source)


def add_json_fields(contents: Contents) -> None:
    """Add the fields of events that are JSON objects, as many programs send them over LSL."""
    marks = [mark for source in contents.events.values() for mark in source if mark.name.startswith("{")]
    if contents.signals.ndim == 2:
        add_fields(contents, marks, [_json_object(mark.name) for mark in marks])


def _json_object(text: str) -> dict[str, Any]:
    try:
        return dict(json.loads(text))
    except (ValueError, RecursionError):
        return {}


def could_be_classes(names: Iterable[str]) -> bool:
    """Whether these are a few values that repeat, and not measurements, a counter or a constant."""
    counts = Counter(filter(None, names))
    return 1 < len(counts) <= min(MOST_CLASSES, counts.total() / 2)


def other_sources(contents: Contents, used: Sequence[Mark]) -> dict[str, Counter[str]]:
    """Return the counts of the events in each source that could hold the classes, unless they are among `used`."""
    taken = [(str(mark.onset), mark.name) for mark in used]  # As text, the unknown times of epochs are equal.

    def is_used(marks: list[Mark]) -> bool:
        own = [(str(mark.onset), mark.name) for mark in marks]
        return own == taken if contents.signals.ndim == 3 else set(own) <= set(taken)

    return {
        name: Counter(mark.name for mark in marks if mark.name)
        for name, marks in (contents.candidate_events | contents.optional_events).items()
        if could_be_classes(mark.name for mark in marks) and not is_used(marks)
    }
