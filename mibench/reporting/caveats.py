"""How the judge's caveats, and what else a reader must know before quoting a score, are worded where they are shown."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from mibench.core.errors import counted
from mibench.evaluation.result import SPLIT_WINDOWS, Caveat, Record

SIMULATED_WARNING = "The data is simulated: no score here says anything about real EEG."
FEW_SUBJECTS = (
    "Two or three subjects cannot show how much people differ: a 95% interval for new people would span nearly "
    "everything. So each subject's score stands in its place."
)
_UNJUDGED = (
    "Made by a release that did not judge the design (blocks, overlaps, time, gaze), so no mark is no sign of a sound "
    "score. Repeat the command to have it judged."
)
_MOST_OF_A_KIND = 2


def has_few_subjects(count: int) -> bool:
    return count in (2, 3)


def caveat_lines(caveats: Iterable[Caveat]) -> list[str]:
    """Each caveat once, the invalid ones first. Many jobs may word one kind in many ways, and a few stand for all."""
    kinds: dict[tuple[bool, str], list[Caveat]] = defaultdict(list)
    for caveat in dict.fromkeys(caveats):
        kinds[not caveat.is_invalid, caveat.code].append(caveat)
    lines: list[str] = []
    for _, alike in sorted(kinds.items(), key=lambda kind: kind[0][0]):
        lines += map(_line, alike[:_MOST_OF_A_KIND])
        if len(alike) > _MOST_OF_A_KIND:
            lines[-1] += f" ({len(alike) - _MOST_OF_A_KIND} more of this kind are in the runs' result.json.)"
    return lines


def _line(caveat: Caveat) -> str:
    word = "INVALID" if caveat.is_invalid else "Caution"
    return caveat.text if caveat.code == SPLIT_WINDOWS.code else f"{word} ({caveat.code}): {caveat.text}"


def ignored_lines(record: Record) -> list[str]:
    """The warnings that are no caveat: overrides with no effect, and whatever an older record says."""
    texts = {caveat.text for caveat in record.caveats}
    return [line for line in record.warnings if line not in texts]


def unjudged_lines(records: Iterable[Record]) -> list[str]:
    return [] if all(record.is_judged for record in records) else [_UNJUDGED]


def dropped_lines(record: Record) -> list[str]:
    reasons = Counter(trial.reason for trial in record.dropped)
    return [f"Dropped {counted(n, 'trial')}: {'it' if n == 1 else 'each'} {reason}." for reason, n in reasons.items()]


def page_warnings(record: Record) -> list[str]:
    simulated = [SIMULATED_WARNING] if record.data.simulated else []
    found = [*caveat_lines(record.caveats), *unjudged_lines([record]), *ignored_lines(record)]
    return [*found, *simulated, *dropped_lines(record)]
