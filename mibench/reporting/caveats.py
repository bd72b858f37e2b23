"""Formats the caveats of a score, and the other warnings that are shown with it, as lines of text."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from msgspec.structs import replace

from mibench.core.errors import counted, listing
from mibench.evaluation.result import SPLIT_WINDOWS, Caveat, Record

_SIMULATED = "The data is simulated: no score here says anything about real EEG."
_SIMULATED_IN_POOL = "The pool has simulated data, and no score on that says anything about real EEG."
_UNJUDGED = (
    "Made by a release that did not judge the design (blocks, overlaps, time, gaze), so the score may be invalid even "
    "if it is not marked. Repeat the command to have it judged."
)
_MAX_LINES_PER_CODE = 2
_FIGURE = re.compile(r"\d+\.\d+|\d+(?= of \d)")


def caveat_lines(caveats: Iterable[Caveat], per_code: int = _MAX_LINES_PER_CODE) -> list[str]:
    """Return a line for each distinct caveat, the invalid ones first.

    The jobs of a sweep can give many different texts under one code. Only the first few are shown, with a count of the
    rest.
    """
    by_code: dict[tuple[bool, str], list[Caveat]] = defaultdict(list)
    for caveat in dict.fromkeys(caveats):
        by_code[not caveat.is_invalid, caveat.code].append(caveat)
    lines: list[str] = []
    for _, same_code in sorted(by_code.items(), key=lambda item: item[0][0]):
        lines += map(_line, same_code[:per_code])
        if len(same_code) > per_code:
            lines[-1] += f" ({len(same_code) - per_code} more of this kind are in the runs' result.json.)"
    return lines


def caveat_lines_of(models: Mapping[str, Sequence[Caveat]]) -> list[str]:
    """Return the lines for the caveats of several models, by their names. A line says whom it concerns, unless all.

    Texts that differ only in their numbers, as those of several seeds do, are shown once.
    """
    kinds: dict[tuple[str, str], dict[str, list[Caveat]]] = defaultdict(lambda: defaultdict(list))
    for name, caveats in models.items():
        for caveat in caveats:
            kinds[caveat.code, _FIGURE.sub("", caveat.text)][name].append(caveat)
    shown = []
    for by_model in kinds.values():
        (first, (caveat, *_)), *others = by_model.items()
        alike = f", and the like holds for {listing((name for name, _ in others), 3)}" if others else ""
        is_of_all = len(models) == 1 or (len(by_model) == len(models) and all(caveat in own for _, own in others))
        shown.append(caveat if is_of_all else replace(caveat, text=f"{caveat.text} This is for {first}{alike}."))
    return caveat_lines(shown, per_code=_MAX_LINES_PER_CODE + 1)


def _line(caveat: Caveat) -> str:
    if caveat.is_note:
        return caveat.text
    word = "INVALID" if caveat.is_invalid else "Caution"
    return caveat.text if caveat.code == SPLIT_WINDOWS.code else f"{word} ({caveat.code}): {caveat.text}"


def ignored_lines(record: Record) -> list[str]:
    """Return the warnings that are not caveats: overrides that had no effect, and any warning of an older record."""
    texts = {caveat.text for caveat in record.caveats}
    return [line for line in record.warnings if line not in texts]


def unjudged_lines(records: Iterable[Record]) -> list[str]:
    """Return a warning if any record comes from a release that did not check the design."""
    return [] if all(record.is_judged for record in records) else [_UNJUDGED]


def simulated_lines(records: Iterable[Record]) -> list[str]:
    """Return a warning if any record has simulated data."""
    facts = [record.data for record in records if record.data.simulated]
    return [_SIMULATED if any(not data.members for data in facts) else _SIMULATED_IN_POOL] if facts else []


def dropped_lines(record: Record) -> list[str]:
    """Return a line for each reason why trials were dropped, with their number."""
    reasons = Counter(trial.reason for trial in record.dropped)
    return [f"Dropped {counted(n, 'trial')}: {'it' if n == 1 else 'each'} {reason}." for reason, n in reasons.items()]


def page_warnings(record: Record) -> list[str]:
    """Return all the warnings that a page shows for a record."""
    found = [*caveat_lines(record.caveats), *unjudged_lines([record]), *ignored_lines(record)]
    return [*found, *simulated_lines([record]), *dropped_lines(record)]
