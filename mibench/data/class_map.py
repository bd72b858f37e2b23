"""`dataset.classes`: which events cue which class."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from typing import Any

from mibench.core.errors import InputError, listing, suggest
from mibench.data.readers.contents import event_name

Classes = Sequence[Any] | Mapping[Any, Any] | None
_EXAMPLE = "Write dataset.classes=[left_hand,right_hand] or 'dataset.classes={left:[769],right:[770]}'."


def _key(name: object) -> str:
    """A name without its letter case or its choice of space, hyphen or underscore."""
    text = unicodedata.normalize("NFC", event_name(name)).casefold()
    return re.sub(r"(?<=.)[\s_-]+", " ", text)


def _spellings(name: str) -> set[str]:
    """The keys that an event answers to: BrainVision's `Stimulus/S  1` is also `S 1`, `S1` and `1`."""
    keys = {_key(name)}
    if typed := re.fullmatch(r"(stimulus|response|comment|event|marker)/(.+)", _key(name)):
        keys |= {typed[2], typed[2].replace(" ", "")}
        if code := re.fullmatch(r"s ?(\d+)", typed[2]):
            keys.add(_key(code[1]))
    return keys


class ClassMap:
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
        if len(set(map(_key, self.names))) < len(self.names):
            raise InputError(f"dataset.classes names a class twice: {listing(self.names)}. Name each once.")
        self._known: dict[str, str | None] = {}

    def label(self, event: str) -> str | None:
        """The class that an event cues. A name in full goes before a pattern."""
        if event not in self._known:
            spellings = _spellings(event)
            wanted = [(name, _key(item)) for name, items in self.events.items() for item in items]
            exact = {name for name, key in wanted if key in spellings}
            fitting = {
                name for name, key in wanted if any(fnmatchcase(one, key.replace("[", "[[]")) for one in spellings)
            }
            found = sorted(exact or fitting) if event else []
            if len(found) > 1:
                raise InputError(f"The event '{event}' fits the classes {listing(found)}. Narrow dataset.classes.")
            self._known[event] = found[0] if found else None
        return self._known[event]

    def check_among(self, known: Sequence[str], dataset: str) -> None:
        """Refuse a class that is not among a dataset's `known` events, before anything is downloaded."""
        for name, items in self.events.items():
            if name not in map(self.label, known):
                raise InputError(
                    f"{dataset} has no class {listing(items)}.{suggest(items[0], known)} "
                    f"Set dataset.classes to some of: {listing(known, 30)}."
                )
