"""Notes on many files, merged so that each kind of note stands once."""

import re
from collections import defaultdict
from collections.abc import Iterable

from mibench.core.errors import listing
from mibench.data.recording import Doubt

_NUMBER = re.compile(r"(?<![\w=.'-])\d+(?:,\d{3})*(?:\.\d+)?(?![\w'-])")
_LIST = re.compile(r"(.*: )([^:]*)\.")


def merged(notes: Iterable[tuple[str, str]]) -> list[str]:
    """From (file, note). Numbers that differ become a range, and the lists after a colon become one."""
    kinds: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for source, note in notes:
        kinds[_NUMBER.sub("\0", _parts(note)[0])][note].append(source)
    lines = []
    for form, sources in kinds.items():
        heads, lists = zip(*map(_parts, sources), strict=True)
        ranges = (_range(values) for values in zip(*map(_NUMBER.findall, heads), strict=False))
        text = re.sub("\0", lambda _: next(ranges, ""), form)  # noqa: B023 - called at once
        items = dict.fromkeys(item for found in lists for item in found)
        files = dict.fromkeys(name for names in sources.values() for name in names)
        lines.append(f"{listing(files, 2)}: {text}{f'{listing(items, 20)}.' if items else ''}")
    return lines


def merged_doubts(doubts: Iterable[tuple[str, Doubt]]) -> list[Doubt]:
    by_code: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for source, doubt in doubts:
        by_code[doubt.code].append((source, doubt.text))
    return [Doubt(code, text) for code, notes in by_code.items() for text in merged(notes)]


def _parts(note: str) -> tuple[str, list[str]]:
    """Its words, and the list that it ends in."""
    match = _LIST.fullmatch(note)
    return (match[1], match[2].split(", ")) if match else (note, [])


def _range(values: tuple[str, ...]) -> str:
    ordered = sorted(set(values), key=lambda value: float(value.replace(",", "")))
    return ordered[0] if len(ordered) == 1 else f"{ordered[0]} to {ordered[-1]}"
