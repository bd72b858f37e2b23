"""The choice among a file's sources of events, and the labelling of the events with their classes.

A source is one list of events in the file, such as its annotations, a trigger channel or a column of a table.
"""

import re
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from itertools import islice, pairwise
from operator import or_

import numpy as np

from mibench.core.errors import InputError, listing, suggest
from mibench.data.cleaning.class_map import ClassMap
from mibench.data.readers.common.event_fields import add_json_fields, is_named
from mibench.data.readers.contents import Contents, Mark
from mibench.data.readers.events.triggers import add_trigger_events, split_code_lists
from mibench.data.recording import Doubt, Event

Sources = dict[str, list[Mark]]
Labeller = Callable[[str], str | None]
_SAME_EVENT_SAMPLES = 2.5
_BOUNCE_SECONDS = 0.05
_OTHER_CLOCK_SECONDS = 60


def choose_marks(contents: Contents, wanted: str | None, classes: ClassMap | None, file_name: str) -> list[Mark]:
    """Return the events of the source named `wanted`, or else of all sources, which must agree on the cues."""
    is_epoched = contents.signals.ndim == 3
    label = _labeller(classes, is_epoched=is_epoched)
    if not is_epoched:
        add_json_fields(contents)
        _read_trigger_channels(contents, wanted, label)
    if wanted is not None:
        marks = _named_source(contents, wanted, label, file_name)
        return marks if is_epoched else sorted(marks)
    sources = (
        _sources_given_classes(contents, label, file_name) if classes else _sources_without_classes(contents, file_name)
    )
    cue_sources = [name for name, marks in sources.items() if _count_classes(label, marks)]
    if not is_epoched:
        return _merge(sources, cue_sources, label, _SAME_EVENT_SAMPLES / contents.sfreq, file_name)
    if len({_cues(label, sources[name]) for name in cue_sources}) > 1:
        raise _ambiguous_source_error(file_name, {name: sources[name] for name in cue_sources})
    return sources[(cue_sources or list(sources))[0]] if sources else [Mark(np.nan, "")] * len(contents.signals)


def _labeller(classes: ClassMap | None, *, is_epoched: bool) -> Labeller:
    """Return the function that maps an event's name to its class, or to None."""
    if classes is None:
        return lambda name: None
    return classes.label_by_tags if is_epoched else classes.label


def _read_trigger_channels(contents: Contents, wanted: str | None, label: Labeller) -> None:
    """Add each trigger channel as a source, and split table cells with several codes into separate events.

    A source is left as it was stored if splitting it would lose or confuse classes.
    """
    for row, (name, kind) in enumerate(zip(contents.names, contents.kinds, strict=True)):
        if kind == "trigger" or name.casefold() == (wanted or "").casefold():
            contents.kinds[row] = "trigger"
            values = contents.signals[row]
            known = np.maximum.accumulate(np.where(np.isfinite(values), np.arange(len(values)), 0))
            add_trigger_events(contents, name, values[known])
    for sources in (contents.events, contents.candidate_events):
        for name, marks in sources.items():
            sources[name], stored = split_code_lists(marks), contents.as_stored.get(name, marks)
            loses_classes = _count_classes(label, stored) > _count_classes(label, sources[name])
            if loses_classes or _mixes_classes(label, stored, sources[name]):
                sources[name] = stored
                contents.notes.append(f"the classes name whole values of {name}, so it is read as it is stored.")


def _mixes_classes(label: Labeller, stored: list[Mark], split: list[Mark]) -> bool:
    """Return whether splitting a value into bits made a false cue, as when 3 means rest and the classes are 1 and 2."""
    cues = {mark.onset: int(mark.name) for mark in split if mark.name.isdecimal() and label(mark.name)}
    bits = reduce(or_, cues.values(), 0)
    values = ((int(mark.name), cues[mark.onset]) for mark in stored if mark.onset in cues and mark.name.isdecimal())
    return any(value > cue == value & cue and not value & ~bits for value, cue in values)


def _count_classes(label: Labeller, *sources: list[Mark]) -> int:
    return len({label(name) for marks in sources for name in {mark.name for mark in marks}} - {None})


def _cues(label: Labeller, marks: list[Mark]) -> tuple[tuple[float, str], ...]:
    """Return the (time, class) of each cue, for comparing sources. An epoch with no time has its index instead."""
    labelled = ((index if np.isnan(mark.onset) else mark.onset, label(mark.name)) for index, mark in enumerate(marks))
    return tuple((at, name) for at, name in labelled if name)


def _named_source(contents: Contents, wanted: str, label: Labeller, file_name: str) -> list[Mark]:
    options = contents.optional_events | contents.candidate_events | contents.alias_events | contents.events
    for name, marks in options.items():
        if name.casefold() == wanted.casefold():
            return marks
    # `wanted` may leave out the structs around a field, or name a table of which several columns could be the classes.
    field = re.sub(r".*\bevents?\.", "", wanted, flags=re.IGNORECASE)
    fitting = {name: marks for name, marks in options.items() if is_named(name, field)} or {
        name: marks for name, marks in contents.candidate_events.items() if is_named(name.rpartition(".")[0], wanted)
    }
    if len(fitting) == 1:
        return next(iter(fitting.values()))
    # A field that several types of event have is no matter of choice if only one type has the classes in it.
    whole = [marks for name, marks in fitting.items() if name.startswith("any.")]
    if len(whole) == 1 and len({_cues(label, marks) for marks in fitting.values()} - {()}) <= 1:
        return whole[0]
    if fitting:
        raise _ambiguous_source_error(file_name, fitting)
    raise InputError(
        f"{file_name} has no source of events named '{wanted}'.{suggest(wanted, options)} "
        f"Set dataset.events to one of: {listing(options) or 'null (it has none)'}."
    )


def _ambiguous_source_error(file_name: str, sources: Sources) -> InputError:
    values = (f"{name} holds {listing(sorted({mark.name for mark in marks}), 5)}" for name, marks in sources.items())
    return InputError(
        f"{file_name} has several columns, fields or variables that could hold the classes, and they disagree. "
        f"Set dataset.events to one of: {listing(sources)}. {'; '.join(islice(values, 6))}."
    )


def _sources_given_classes(contents: Contents, label: Labeller, file_name: str) -> Sources:
    """Return the default sources, unless one of `alias_events` matches more classes, or only a candidate has any."""
    sources, aliases, candidates = contents.events, contents.alias_events, contents.candidate_events
    count = _count_classes(label, *sources.values())
    counts = {name: _count_classes(label, marks) for name, marks in candidates.items()}
    fitting = [name for name in candidates if counts[name] == max(counts.values()) >= max(1, count)]
    if count:
        own = {_cues(label, marks) for marks in sources.values()}
        if others := [name for name in fitting if _cues(label, candidates[name]) not in own]:
            text = f"the classes are taken from {listing(sources)}. dataset.events chooses, as these fit them too: "
            contents.doubts.append(Doubt("guessed_events", f"{text}{listing(others)}."))
    elif len({_cues(label, candidates[name]) for name in fitting}) > 1:
        raise _ambiguous_source_error(file_name, {name: candidates[name] for name in fitting})
    options = aliases | ({} if count else {name: candidates[name] for name in fitting[:1]})
    best = max(options, key=lambda name: _count_classes(label, options[name]), default=None)
    if best is None or _count_classes(label, options[best]) <= count:
        return sources or dict(list(candidates.items())[:1])
    contents.notes.append(f"the classes are found under '{best}'; dataset.events chooses.")
    return {best: options[best]}


def _sources_without_classes(contents: Contents, file_name: str) -> Sources:
    """Return the default sources, or else the first of `candidate_events`.

    For epochs, the source provides the labels. Candidates that disagree therefore give an error or a doubt.
    """
    candidates = {name: marks for name, marks in contents.candidate_events.items() if marks}
    sources = contents.events or dict(list(candidates.items())[:1])
    if contents.signals.ndim == 3:
        options = contents.events or candidates
        if len({_grouping(marks) for marks in options.values()} - {()}) > 1:
            if not contents.events:
                raise _ambiguous_source_error(file_name, options)
            text = f"the labels are taken from {next(iter(options))}. dataset.events chooses among: {listing(options)}."
            contents.doubts.append(Doubt("guessed_events", text))
        elif sources and not contents.events:
            contents.notes.append(f"the labels are taken from {listing(sources)}; dataset.events chooses.")
    elif others := [name for name in (*candidates, *contents.optional_events) if name not in sources]:
        contents.notes.append(
            f"its events are from {listing(sources) or 'nowhere'}. dataset.events can name: {listing(others)}."
        )
    return sources


def _grouping(marks: list[Mark]) -> tuple[int, ...]:
    """Return a group number for each epoch by its event name, or an empty tuple if all have the same name."""
    first: dict[str, int] = {}
    groups = tuple(first.setdefault(mark.name, len(first)) for mark in marks)
    return groups if len(first) > 1 else ()


def _merge(sources: Sources, cue_sources: list[str], label: Labeller, tolerance: float, file_name: str) -> list[Mark]:
    """Pool the sources. An event that two of them hold within `tolerance` seconds is counted once."""

    def identity(mark: Mark) -> tuple[bool, str]:
        return (True, name) if (name := label(mark.name)) else (False, mark.name)

    merged: list[Mark] = []
    for name in sorted(sources, key=lambda name: (name not in cue_sources, -len(sources[name]))):
        onsets, fresh = [mark.onset for mark in merged], []
        for mark in dict.fromkeys(sources[name]):
            near = merged[bisect_left(onsets, mark.onset - tolerance) : bisect_left(onsets, mark.onset + tolerance)]
            if identity(mark) not in map(identity, near):
                fresh.append(mark)
        cued = {key for key in map(identity, merged) if key[0]}
        if cued & set(map(identity, fresh)):
            raise InputError(
                f"{file_name} has the classes in several sources of events, which disagree. "
                f"Set dataset.events to the one that holds the cues: {listing(cue_sources)}."
            )
        merged = sorted(merged + fresh)
    return merged


def check_clock(contents: Contents, onsets: Sequence[float]) -> float:
    """Note the cues that lie so far outside the signals that they must be on another clock.

    Return their distance in seconds if all of them do, and otherwise 0.
    """
    seconds = contents.signals.shape[-1] / contents.sfreq
    distances = np.abs(onsets - np.clip(onsets, 0, seconds))
    if not (count := int((distances > max(seconds, _OTHER_CLOCK_SECONDS)).sum())):
        return 0.0
    contents.notes.append(f"the cues that are on another clock than its EEG give no trials ({count}).")
    return float(distances.min()) if count == len(onsets) else 0.0


def label_marks(marks: list[Mark], classes: ClassMap | None, *, is_epoched: bool) -> tuple[Event, ...]:
    """Return the marks as events with their classes. If no classes are given, epochs keep their own labels.

    A cue that repeats the previous one within 50 ms, or that coincides with a cue of another class, gets a `fault`.
    """
    if classes is None:
        return tuple(Event(mark.onset, mark.name, (mark.name or None) if is_epoched else None) for mark in marks)
    label = _labeller(classes, is_epoched=is_epoched)
    events = [Event(mark.onset, mark.name, label(mark.name)) for mark in marks]
    cues = [] if is_epoched else [index for index, event in enumerate(events) if event.label]
    for earlier, later in pairwise(cues):
        gap = events[later].onset - events[earlier].onset
        if events[earlier].label == events[later].label and gap < _BOUNCE_SECONDS:
            events[later] = replace(events[later], fault="repeats the cue just before it")
        elif gap == 0:
            for index in (earlier, later):
                events[index] = replace(events[index], fault="is cued as two classes at once")
    return tuple(events)
