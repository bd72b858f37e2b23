"""Says in words which differences between models are significant."""

from collections import defaultdict
from collections.abc import Iterable

from mibench.compare.metric import ComparedMetric
from mibench.compare.statistics import ALPHA
from mibench.core.errors import counted, listing

_MOST_NAMED = 5


def p_text(value: float) -> str:
    return "<0.001" if value < 0.001 else f"{value:.3f}"


def _p_phrase(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.3f}"


def findings(tests: Iterable[tuple[str, str, float, float]], metric: ComparedMetric) -> list[str]:
    """Return the sentences for tests that are given as two names, the first minus the second, and the corrected p."""
    beaten, others = defaultdict(list), []
    for first, second, difference, p in tests:
        if p < ALPHA:
            better, worse = (first, second) if metric.sign * difference > 0 else (second, first)
            beaten[better].append(f"{worse} (by {abs(difference):.3f}, {_p_phrase(p)})")
        else:
            others.append(p)
    lines = []
    for better, worse_ones in list(beaten.items())[:_MOST_NAMED]:
        lines.append(f"In {metric.label}, {better} is significantly better than {listing(worse_ones, _MOST_NAMED)}.")
    if n_unnamed := sum(map(len, list(beaten.values())[_MOST_NAMED:])):
        lines.append(f"The difference is also significant in {counted(n_unnamed, 'further pair')}.")
    if others:
        which = (
            f"No {'other ' * bool(beaten)}tested difference in {metric.label} is significant at the {ALPHA:.0%} level"
        )
        smallest = _p_phrase(others[0]) if len(others) == 1 else f"the smallest p is {min(others):.3f}"
        lines.append(f"{which} ({smallest}). That does not show that the models are equally good.")
    return lines


def correction_sentence(n_tests: int, baseline: str | None) -> str:
    if baseline is None:
        return f"Each p has Holm's correction for {counted(n_tests, 'pair')} of models."
    return f"Each p has Holm's correction for {counted(n_tests, 'comparison')} with {baseline}."
