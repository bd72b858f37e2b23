"""Files that hold one array for each class, such as `left` and `right`."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.data.paths.classes import USUAL_CLASS
from mibench.data.readers.arrays.unequal_trials import stack_trials
from mibench.data.readers.contents import Contents, Hints, Mark

ARRAYS = "arrays"  # This is the name of the event source that holds the arrays' names.
_FILLER = re.compile(r"x|data|eeg|epochs?|signals?|trials?|mi|imag\w*|train\w*|test\w*|valid\w*|val|eval\w*")


def classes_of(names: Sequence[str], hints: Hints) -> dict[str, str]:
    """Return the class that each array is named for. The result is empty unless that gives two or more classes."""
    found = {}
    for name in names:
        parts = name.split(".")[::-1]
        words = (re.findall(r"[A-Z]+(?![a-z])\d*|[A-Z]?[^\W_A-Z]+", part) for part in parts)
        bare = list(filter(None, ("_".join(w for w in one if not _FILLER.fullmatch(w.lower())) for one in words)))
        # A mere number, as in data_1 and data_2, is likelier a subject or a run than a class of that code.
        own = (text for text in (*parts, *bare) if hints.is_class and not text.isdecimal() and hints.is_class(text))
        usual = (text for text in bare if re.fullmatch(rf"{USUAL_CLASS}|class_?\d+", text, re.IGNORECASE))
        if label := next(iter([*own, *usual, *((*bare, name) if (hints.events or "").lower() == ARRAYS else ())]), ""):
            found[name] = label
    return found if len(set(found.values())) > 1 else {}


def count_of_trials(name: str, arrays: dict[str, np.ndarray]) -> int | None:
    """Return the length of the only axis in which the classes' epochs differ, since that must be their trials."""
    if {array.ndim for array in arrays.values()} != {3}:
        return None
    differing = np.flatnonzero(np.ptp([array.shape for array in arrays.values()], axis=0))
    return arrays[name].shape[differing[0]] if len(differing) == 1 else None


def join_classes(parts: Sequence[tuple[str, Contents]], source: str) -> list[Contents]:
    """Join the epochs of the classes, for each session. Continuous signals stay apart, each with its class."""
    if any(contents.signals.ndim == 2 for _, contents in parts):
        return [replace(contents, whole_class=label, events={ARRAYS: []}) for label, contents in parts]
    by_ids: dict[str, list[tuple[str, Contents]]] = {}
    for label, contents in parts:
        by_ids.setdefault(str(contents.ids), []).append((label, contents))
    return [_joined(group, source) for group in by_ids.values()]


def _joined(parts: Sequence[tuple[str, Contents]], source: str) -> Contents:
    labels, first = [label for label, _ in parts], parts[0][1]
    trials = [trial for _, one in parts for trial in one.signals]
    starts = [one.tmin or 0.0 for _, one in parts for _ in one.signals]
    are_alike = all((one.names, one.sfreq) == (first.names, first.sfreq) for _, one in parts)
    if not (stacked := are_alike and stack_trials(trials, starts, first.sfreq)):
        raise InputError(
            f"The arrays of {listing(labels)} in {source} differ in their channels, rates or times, so they cannot be "
            "the classes of one recording. Choose one with dataset.signals, or give their order with dataset.axes."
        )
    signals, tmin, cut_notes = stacked
    notes = [*(note for _, one in parts for note in one.notes), *cut_notes]
    offsets = np.cumsum([0, *(len(one.signals) for _, one in parts)]).tolist()
    return replace(
        first,
        signals=signals,
        tmin=None if first.tmin is None else tmin,
        events={ARRAYS: [Mark(np.nan, label) for label, one in parts for _ in one.signals]},
        alias_events={},
        candidate_events={},
        optional_events={},
        flaws=[
            flaw._replace(start=flaw.start + offset, end=flaw.end + offset)
            for offset, (_, one) in zip(offsets, parts, strict=False)
            for flaw in one.flaws
        ],
        marked_bad=[name for _, one in parts for name in one.marked_bad],
        notes=[*dict.fromkeys(notes), f"each of its arrays is taken as one class: {listing(labels)}."],
        doubts=list(dict.fromkeys(doubt for _, one in parts for doubt in one.doubts)),
    )
