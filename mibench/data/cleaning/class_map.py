"""`dataset.classes`: which events cue which class."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from typing import Any

from mibench.core.errors import InputError, listing, suggest
from mibench.data.readers.contents import event_name

Classes = Sequence[Any] | Mapping[Any, Any] | None
_NOT_THE_CUE = {"end", "ends", "stop", "off", "offset", "done", "feedback", "response", "button", "key", "bad"}
_EXAMPLE = 'Write "dataset.classes=[left_hand,right_hand]" or "dataset.classes={left:[769],right:[770]}".'


def event_key(name: object) -> str:
    """Normalise an event name, so that letter case and the choice of space, hyphen or underscore do not matter."""
    text = unicodedata.normalize("NFC", event_name(name)).casefold()
    return re.sub(r"(?<=.)[\s_-]+", " ", text)


def _spellings(name: str) -> set[str]:
    """Return the keys that match an event. BrainVision's `Stimulus/S  1` also matches `S 1`, `S1` and `1`."""
    keys = {event_key(name)}
    if prefixed := re.fullmatch(r"/?(stimulus|response|comment|event|marker)/(.+)", event_key(name)):
        keys |= {prefixed[2], prefixed[2].replace(" ", "")}
        if code := re.fullmatch(r"s ?(\d+)", prefixed[2]):
            keys.add(event_key(code[1]))
    return keys


def _is_near(event: str, wanted: str) -> bool:
    """Return whether an event's name contains the words of `wanted`, or differs from it by a one-letter typo."""
    words, own = (re.findall(r"[^\W\d_]+|-?\d+", event_key(name)) for name in (event, wanted))
    if not own or _NOT_THE_CUE & (set(words) - set(own)):
        return False
    if any(words[start : start + len(own)] == own for start in range(len(words))):
        return True
    one, other = "".join(words), "".join(own)
    if len(other) < 4 or re.findall(r"\d+", one) != re.findall(r"\d+", other):
        return one == other
    # Two spellings that differ by one typo become equal when at most one letter is deleted from each.
    shortened = ({text, *(text[:at] + text[at + 1 :] for at in range(len(text)))} for text in (one, other))
    return bool(set.intersection(*shortened))


class ClassMap:
    """The mapping from event names to classes that `dataset.classes` defines."""

    def __init__(self, classes: Classes) -> None:
        if isinstance(classes, str) or not isinstance(classes, Sequence | Mapping) or not classes:
            raise InputError(f"dataset.classes={classes} is not a list or a mapping of classes. {_EXAMPLE}")
        pairs = list(classes.items()) if isinstance(classes, Mapping) else [(name, name) for name in classes]
        self.names = tuple(event_name(name) for name, _ in pairs)
        self.events: dict[str, list[str]] = {}
        for name, (given, events) in zip(self.names, pairs, strict=True):
            listed = list(events) if isinstance(events, list | tuple) else [events]
            if not listed or not all(isinstance(item, str | int | float) and str(item) for item in [given, *listed]):
                raise InputError(f"dataset.classes gives no event names or codes for {name}. {_EXAMPLE}")
            self.events[name] = [event_name(event) for event in listed]
        if len(set(map(event_key, self.names))) < len(self.names):
            raise InputError(f"dataset.classes names a class twice: {listing(self.names)}. Name each once.")
        self._known: dict[str, str | None] = {}

    def label(self, event: str) -> str | None:
        """Return the class that an event cues, or None. An exact name has priority over a wildcard pattern."""
        if event not in self._known:
            spellings = _spellings(event)
            wanted = [(name, event_key(item)) for name, items in self.events.items() for item in items]
            exact = {name for name, key in wanted if key in spellings}
            fitting = {
                name for name, key in wanted if any(fnmatchcase(one, key.replace("[", "[[]")) for one in spellings)
            }
            found = sorted(exact or fitting) if event else []
            if len(found) > 1:
                raise InputError(f"The event '{event}' fits the classes {listing(found)}. Narrow dataset.classes.")
            self._known[event] = found[0] if found else None
        return self._known[event]

    def label_by_tags(self, event: str) -> str | None:
        """Return the class of an epoch, whose name may consist of several events or tags, as in `left/correct`."""
        if label := self.label(event):
            return label
        found = set(map(self.label, event.split("/"))) - {None}
        return found.pop() if len(found) == 1 else None

    def near_misses(self, unlabelled: Mapping[str, int]) -> list[str]:
        """Return a note on the unlabelled events whose names nearly match a class, if there are any."""
        near = defaultdict(list)
        for event, count in unlabelled.items():
            for name, items in self.events.items():
                if any(_is_near(event, item) for item in items):
                    near[name].append(f"'{event}' ({count})")
        found = "; ".join(f"{listing(events, 4)} for {name}" for name, events in near.items())
        return (
            [f"Left out, though they nearly match a class: {found}. Add any cues to dataset.classes."] if near else []
        )

    def check_among(self, known: Sequence[str], dataset: str) -> None:
        """Refuse a class that is not among a dataset's `known` events, before anything is downloaded."""
        for name, items in self.events.items():
            if name not in map(self.label, known):
                raise InputError(
                    f"{dataset} has no class {listing(items)}.{suggest(items[0], known)} "
                    f"Set dataset.classes to some of: {listing(known, 30)}."
                )
