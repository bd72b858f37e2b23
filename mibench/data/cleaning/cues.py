"""From a file's sources of events to one labelled list."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from itertools import pairwise
from operator import or_

import numpy as np

from mibench.core.errors import InputError, listing, suggest
from mibench.data.cleaning.class_map import ClassMap
from mibench.data.readers.contents import Contents, Mark
from mibench.data.readers.events.triggers import add_line, split_cells
from mibench.data.recording import Doubt, Event

Sources = dict[str, list[Mark]]
Labeller = Callable[[str], str | None]
_SAME_MOMENT_SAMPLES = 2.5
_BOUNCE_SECONDS = 0.05


def choose_marks(contents: Contents, wanted: str | None, classes: ClassMap | None, source: str) -> list[Mark]:
    """The events of the source named, else those of all sources, provided that they agree on the cues."""
    is_epoched = contents.signals.ndim == 3
    label = _labeller(classes, is_epoched=is_epoched)
    if not is_epoched:
        _read_lines(contents, wanted, label)
    if wanted is not None:
        marks = _named(contents, wanted, source)
        return marks if is_epoched else sorted(marks)
    sources = _with_classes(contents, label, source) if classes else _without_classes(contents, source)
    leading = [name for name, marks in sources.items() if _classes_in(label, marks)]
    if not is_epoched:
        return _merge(sources, leading, label, _SAME_MOMENT_SAMPLES / contents.sfreq, source)
    if len({_cues(label, sources[name]) for name in leading}) > 1:
        raise _several_fit(source, leading)
    return sources[(leading or list(sources))[0]] if sources else [Mark(np.nan, "")] * len(contents.signals)


def _labeller(classes: ClassMap | None, *, is_epoched: bool) -> Labeller:
    if classes is None:
        return lambda name: None
    return classes.label_by_tags if is_epoched else classes.label


def _read_lines(contents: Contents, wanted: str | None, label: Labeller) -> None:
    """Make sources of the trigger channels, and give each of several codes in a cell its own event."""
    for row, (name, kind) in enumerate(zip(contents.names, contents.kinds, strict=True)):
        if kind == "trigger" or name.casefold() == (wanted or "").casefold():
            contents.kinds[row] = "trigger"
            values = contents.signals[row]
            known = np.maximum.accumulate(np.where(np.isfinite(values), np.arange(len(values)), 0))
            add_line(contents, name, values[known])
    for sources in (contents.events, contents.rival_events):
        for name, marks in sources.items():
            sources[name], stored = split_cells(marks), contents.as_stored.get(name, marks)
            loses_classes = _classes_in(label, stored) > _classes_in(label, sources[name])
            if loses_classes or _mixes_classes(label, stored, sources[name]):
                sources[name] = stored
                contents.notes.append(f"the classes name whole values of {name}, so it is read as it is stored.")


def _mixes_classes(label: Labeller, stored: list[Mark], split: list[Mark]) -> bool:
    """Whether a cue was taken out of a value that is made of the classes' own bits, as 3 for rest is of 1 and 2."""
    cues = {mark.onset: int(mark.name) for mark in split if mark.name.isdecimal() and label(mark.name)}
    bits = reduce(or_, cues.values(), 0)
    values = ((int(mark.name), cues[mark.onset]) for mark in stored if mark.onset in cues and mark.name.isdecimal())
    return any(value > cue == value & cue and not value & ~bits for value, cue in values)


def _classes_in(label: Labeller, *sources: list[Mark]) -> int:
    return len({label(name) for marks in sources for name in {mark.name for mark in marks}} - {None})


def _cues(label: Labeller, marks: list[Mark]) -> tuple[tuple[float, str], ...]:
    """What two sources have in common if they agree. Epochs with no times are known by their places."""
    labelled = ((place if np.isnan(mark.onset) else mark.onset, label(mark.name)) for place, mark in enumerate(marks))
    return tuple((at, name) for at, name in labelled if name)


def _named(contents: Contents, wanted: str, source: str) -> list[Mark]:
    options = contents.named_events | contents.rival_events | contents.spare_events | contents.events
    for name, marks in options.items():
        if name.casefold() == wanted.casefold():
            return marks
    raise InputError(
        f"{source} has no source of events named '{wanted}'.{suggest(wanted, options)} "
        f"Set dataset.events to one of: {listing(options) or 'null (it has none)'}."
    )


def _several_fit(source: str, names: list[str]) -> InputError:
    return InputError(
        f"{source} has several columns or variables that could hold the classes, and they disagree. "
        f"Set dataset.events to one of: {listing(names)}."
    )


def _with_classes(contents: Contents, label: Labeller, source: str) -> Sources:
    """The usual sources, unless the classes are spelled as in a spare one, or are only in another column."""
    sources, spare, rivals = contents.events, contents.spare_events, contents.rival_events
    count = _classes_in(label, *sources.values())
    counts = {name: _classes_in(label, marks) for name, marks in rivals.items()}
    fitting = [name for name in rivals if counts[name] == max(counts.values()) >= max(1, count)]
    if count:
        own = {_cues(label, marks) for marks in sources.values()}
        if others := [name for name in fitting if _cues(label, rivals[name]) not in own]:
            text = f"the classes are taken from {listing(sources)}. dataset.events chooses, as these fit them too: "
            contents.doubts.append(Doubt("guessed_events", f"{text}{listing(others)}."))
    elif len({_cues(label, rivals[name]) for name in fitting}) > 1:
        raise _several_fit(source, fitting)
    options = spare | ({} if count else {name: rivals[name] for name in fitting[:1]})
    best = max(options, key=lambda name: _classes_in(label, options[name]), default=None)
    if best is None or _classes_in(label, options[best]) <= count:
        return sources or dict(list(rivals.items())[:1])
    contents.notes.append(f"the classes are found under '{best}'; dataset.events chooses.")
    return {best: options[best]}


def _without_classes(contents: Contents, source: str) -> Sources:
    """The usual sources, else the first other column. For ready epochs it gives the labels, so all must agree."""
    rivals = {name: marks for name, marks in contents.rival_events.items() if marks}
    sources = contents.events or dict(list(rivals.items())[:1])
    if contents.signals.ndim == 3:
        options = contents.events or rivals
        if len({_grouping(marks) for marks in options.values()} - {()}) > 1:
            if not contents.events:
                raise _several_fit(source, list(options))
            text = f"the labels are taken from {next(iter(options))}. dataset.events chooses among: {listing(options)}."
            contents.doubts.append(Doubt("guessed_events", text))
        elif sources and not contents.events:
            contents.notes.append(f"the labels are taken from {listing(sources)}; dataset.events chooses.")
    elif others := [name for name in (*rivals, *contents.named_events) if name not in sources]:
        contents.notes.append(
            f"its events are from {listing(sources) or 'nowhere'}. dataset.events can name: {listing(others)}."
        )
    return sources


def _grouping(marks: list[Mark]) -> tuple[int, ...]:
    """Which epochs have the same name, whatever it is. Empty if all have."""
    first: dict[str, int] = {}
    groups = tuple(first.setdefault(mark.name, len(first)) for mark in marks)
    return groups if len(first) > 1 else ()


def _merge(sources: Sources, leading: list[str], label: Labeller, slack: float, source: str) -> list[Mark]:
    """Pool the sources, counting once an event that two of them hold."""

    def identity(mark: Mark) -> tuple[bool, str]:
        return (True, name) if (name := label(mark.name)) else (False, mark.name)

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
                f"{source} has the classes in several sources of events, which disagree. "
                f"Set dataset.events to the one that holds the cues: {listing(leading)}."
            )
        merged = sorted(merged + fresh)
    return merged


def label_marks(marks: list[Mark], classes: ClassMap | None, *, is_epoched: bool) -> tuple[Event, ...]:
    """The marks as events with their classes. With no classes given, ready epochs keep their own labels."""
    if classes is None:
        return tuple(Event(mark.onset, mark.name, (mark.name or None) if is_epoched else None) for mark in marks)
    label = _labeller(classes, is_epoched=is_epoched)
    events = [Event(mark.onset, mark.name, label(mark.name)) for mark in marks]
    cues = [] if is_epoched else [place for place, event in enumerate(events) if event.label]
    for earlier, later in pairwise(cues):
        gap = events[later].onset - events[earlier].onset
        if events[earlier].label == events[later].label and gap < _BOUNCE_SECONDS:
            events[later] = replace(events[later], fault="repeats the cue just before it")
        elif gap == 0:
            for place in (earlier, later):
                events[place] = replace(events[place], fault="is cued as two classes at once")
    return tuple(events)
