"""The further fields of events, such as the keys of an EGI event. Any of them may hold the classes."""

import ast
import json
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np

from mibench.data.readers.contents import Contents, Mark, event_name

MOST_CLASSES = 16
_MISSING = ("nan", "<NA>", "NaT")


def text_of(value: Any) -> str:
    """Return a field's value as an event's name, or "" if it is missing or is not a single value."""
    if isinstance(value, np.ndarray | list | tuple):
        items = value.ravel() if isinstance(value, np.ndarray) else value
        return text_of(items[0]) if len(items) == 1 else ""
    name = "" if isinstance(value, Mapping | None) else event_name(value)
    return "" if name in _MISSING else name


def add_fields(contents: Contents, marks: Sequence[Mark], fields: Sequence[Mapping[str, Any]]) -> None:
    """Add each field as an event source that `dataset.events` can name. `fields` has a mapping for each of `marks`.

    In a continuous recording, an event that lacks a field is not in that field's source. The events' types are the
    marks' names or, if these have none, the values of another field.
    """
    names = dict.fromkeys(name for values in fields for name in values)
    columns = {str(name): [text_of(values.get(name)) for values in fields] for name in names}
    has_types = any(mark.name for mark in marks)
    typings = [[mark.name for mark in marks]] if has_types else list(filter(could_be_classes, columns.values()))
    for name, texts in ((name, texts) for name, texts in columns.items() if any(texts)):
        named = [mark._replace(name=text) for mark, text in zip(marks, texts, strict=True)]
        is_epoched = contents.signals.ndim == 3
        contents.optional_events |= {name: named} if is_epoched else field_sources(name, named, typings)


def field_sources(name: str, marks: Sequence[Mark], typings: Iterable[Sequence[str]]) -> dict[str, list[Mark]]:
    """Return the event sources of one field. Each of `typings` gives a type for each of `marks`.

    If events of several types take turns and all have the field, as a trial's cue and end may, the field alone would
    give each trial twice. Its sources are then `TYPE.FIELD` and `any.FIELD`.
    """
    by_type = next(filter(None, (_by_type(marks, types) for types in typings)), {})
    sources = {f"{kind}.{name}": own for kind, own in by_type.items()}
    return sources | {f"any.{name}" if by_type else name: [mark for mark in marks if mark.name]}


def _by_type(marks: Sequence[Mark], types: Sequence[str]) -> dict[str, list[Mark]]:
    """Return the named marks of each type, if each trial seems to have several of them. Otherwise return nothing."""
    pairs = sorted((mark, kind) for mark, kind in zip(marks, types, strict=True) if mark.name)
    groups: dict[str, list[Mark]] = {}
    for mark, kind in pairs:
        groups.setdefault(kind, []).append(mark)
    groups = {kind: own for kind, own in groups.items() if could_be_classes(mark.name for mark in own)}
    take_turns = sum(one[1] != other[1] for one, other in pairwise(pairs)) > 0.8 * (len(pairs) - 1)
    return groups if len(groups) > 1 and take_turns else {}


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
    return f".{source.casefold()}".endswith(f".{wanted.casefold()}")


def add_json_fields(contents: Contents) -> None:
    """Add the fields of events that are JSON objects or Python dictionaries, as many programs send them over LSL."""
    marks = [mark for source in contents.events.values() for mark in source if mark.name.startswith("{")]
    if contents.signals.ndim == 2:
        add_fields(contents, [mark._replace(name="") for mark in marks], [_object_fields(mark.name) for mark in marks])


def _object_fields(text: str) -> dict[str, Any]:
    for parse in (json.loads, ast.literal_eval):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            return dict(walk(dict(parse(text))))
    return {}


def walk(tree: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield every value in nested mappings, under dotted names such as `EEG.data`."""
    for name, value in tree.items():
        yield f"{prefix}{name}", value
        if isinstance(value, dict):
            yield from walk(value, f"{prefix}{name}.")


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
