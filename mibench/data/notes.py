"""Merging of the notes on many files, so that a note which recurs is shown only once."""

import re
from collections import defaultdict
from collections.abc import Iterable

from mibench.core.errors import listing
from mibench.data.recording import Doubt

_NUMBER = re.compile(r"(?<![\w=.'-])\d+(?:,\d{3})*(?:\.\d+)?(?![\w'-])")
_LIST = re.compile(r"(.*: )([^:]*)\.")


def merged(notes: Iterable[tuple[str, str]]) -> list[str]:
    """Merge (file, note) pairs into one line for each kind of note, which starts with the files that it concerns.

    Notes are of one kind if they differ only in their numbers, or in the list after their last colon. The numbers
    become ranges, and the lists are joined.
    """
    kinds: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for source, note in notes:
        kinds[_NUMBER.sub("\0", _text_and_items(note)[0])][note].append(source)
    lines = []
    for template, sources in kinds.items():
        heads, lists = zip(*map(_text_and_items, sources), strict=True)
        ranges = (_range(values) for values in zip(*map(_NUMBER.findall, heads), strict=False))
        text = re.sub("\0", lambda _: next(ranges, ""), template)  # noqa: B023 - called at once
        items = dict.fromkeys(item for found in lists for item in found)
        files = dict.fromkeys(name for names in sources.values() for name in names)
        lines.append(f"{listing(files, 2)}: {text}{f'{listing(items, 20)}.' if items else ''}")
    return lines


def merged_doubts(doubts: Iterable[tuple[str, Doubt]]) -> list[Doubt]:
    """Merge (file, doubt) pairs as `merged` does, separately for each code."""
    by_code: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for source, doubt in doubts:
        by_code[doubt.code].append((source, doubt.text))
    return [Doubt(code, text) for code, notes in by_code.items() for text in merged(notes)]


def _text_and_items(note: str) -> tuple[str, list[str]]:
    """Split a note into its text and the items of the list at its end, if it has one."""
    match = _LIST.fullmatch(note)
    return (match[1], match[2].split(", ")) if match else (note, [])


def _range(values: tuple[str, ...]) -> str:
    ordered = sorted(set(values), key=lambda value: float(value.replace(",", "")))
    return ordered[0] if len(ordered) == 1 else f"{ordered[0]} to {ordered[-1]}"
