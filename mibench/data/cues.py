"""From a file's sources of events to one labelled list."""

from bisect import bisect_left

import numpy as np

from mibench.core.errors import InputError, listing, suggest
from mibench.data.class_map import ClassMap
from mibench.data.readers.contents import Contents, Mark
from mibench.data.readers.triggers import marks_from_values, names_classes
from mibench.data.recording import Event

_SAME_MOMENT_SAMPLES = 2.5


def choose_marks(contents: Contents, wanted: str | None, classes: ClassMap | None, source: str) -> list[Mark]:
    """The events of the source named, else those of all sources, provided that they agree on the cues."""
    sources = dict(contents.events)
    if contents.signals.ndim == 2:
        for row, (name, kind) in enumerate(zip(contents.names, contents.kinds, strict=True)):
            if kind == "trigger" or name.casefold() == (wanted or "").casefold():
                contents.kinds[row] = "trigger"
                values = contents.signals[row]
                known = np.maximum.accumulate(np.where(np.isfinite(values), np.arange(len(values)), 0))
                sources[name] = marks_from_values(values[known], contents.sfreq, zero_is_idle=not names_classes(name))
    if wanted is not None:
        options = contents.spare_events | sources
        for name, marks in options.items():
            if name.casefold() == wanted.casefold():
                return marks if contents.signals.ndim == 3 else sorted(marks)
        raise InputError(
            f"{source} has no source of events named '{wanted}'.{suggest(wanted, options)} "
            f"Set dataset.events to one of: {listing(options) or 'null (it has none)'}."
        )

    def cueing(candidates: dict[str, list[Mark]]) -> list[str]:
        return [name for name, marks in candidates.items() if classes and any(classes.label(m.name) for m in marks)]

    leading = cueing(sources)
    if not leading and (spare := cueing(contents.spare_events)):
        contents.notes.append(f"the classes are found under '{spare[0]}'; dataset.events chooses.")
        sources, leading = {spare[0]: contents.spare_events[spare[0]]}, spare[:1]
    if contents.signals.ndim == 3:
        return sources[(leading or list(sources))[0]] if sources else [Mark(np.nan, "")] * len(contents.signals)
    return _merge(sources, leading, classes, _SAME_MOMENT_SAMPLES / contents.sfreq, source)


def _merge(
    sources: dict[str, list[Mark]], leading: list[str], classes: ClassMap | None, slack: float, source: str
) -> list[Mark]:
    """Pool the sources, counting once an event that two of them hold."""

    def identity(mark: Mark) -> tuple[bool, str]:
        label = classes and classes.label(mark.name)
        return (True, label) if label else (False, mark.name)

    merged: list[Mark] = []
    for name in sorted(sources, key=lambda name: (name not in leading, -len(sources[name]))):
        onsets, fresh = [mark.onset for mark in merged], []
        for mark in dict.fromkeys(sources[name]):
            near = merged[bisect_left(onsets, mark.onset - slack) : bisect_left(onsets, mark.onset + slack)]
            if identity(mark) not in map(identity, near):
                fresh.append(mark)
        cued = {key for key in map(identity, merged) if key[0]}
        if cued & set(map(identity, fresh)):
            raise InputError(
                f"{source} has the classes in several sources of events, at different times. "
                f"Set dataset.events to the one that holds the cues: {listing(leading)}."
            )
        merged = sorted(merged + fresh)
    return merged


def label_marks(marks: list[Mark], classes: ClassMap | None, *, is_epoched: bool) -> tuple[Event, ...]:
    """The marks as events with their classes. With no classes given, ready epochs keep their own labels."""
    if classes is None:
        return tuple(Event(mark.onset, mark.name, (mark.name or None) if is_epoched else None) for mark in marks)
    return tuple(Event(mark.onset, mark.name, classes.label(mark.name)) for mark in marks)
