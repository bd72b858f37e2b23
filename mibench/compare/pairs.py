"""How the runs of a group differ, pair by pair, and the columns that this adds to its leaderboard."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from mibench.compare import statistics
from mibench.core.errors import counted
from mibench.evaluation.ranking import Entry, Group
from mibench.reporting.leaderboard import Board
from mibench.reporting.tables import Table, number

_FEW_SUBJECTS = 6


@dataclass(frozen=True)
class Pair:
    """The test of `first` less `second`, with p-values corrected for all pairs of the group."""

    first: Entry
    second: Entry
    test: statistics.PairedTest
    p_holm: float
    p_wilcoxon_holm: float


def unit_accuracies(entry: Entry, *, by_subject: bool) -> np.ndarray:
    """Accuracy per subject or per trial, in an order that is the same for all entries of a group."""
    ids = entry.predictions.columns["subject"] if by_subject else [repr(key) for key in entry.keys]
    units = np.unique(ids, return_inverse=True)[1]
    return np.bincount(units, entry.predictions.correct) / np.bincount(units)


def pairs_of(group: Group) -> list[Pair]:
    scores = [unit_accuracies(entry, by_subject=group.n_subjects > 1) for entry in group.entries]
    places = list(combinations(range(len(scores)), 2)) if len(scores[0]) > 1 else []
    tests = [_test(group, scores[first] - scores[second]) for first, second in places]
    corrected = statistics.holm([test.p_t for test in tests]), statistics.holm([test.p_wilcoxon for test in tests])
    return [
        Pair(group.entries[first], group.entries[second], test, p_t, p_wilcoxon)
        for (first, second), test, p_t, p_wilcoxon in zip(places, tests, *corrected, strict=True)
    ]


def _test(group: Group, differences: np.ndarray) -> statistics.PairedTest:
    test = statistics.paired_test(differences)
    if group.n_subjects > 1 or group.is_leaky:
        return test
    # Single trials are right or wrong, and then the signed-rank test is McNemar's.
    return replace(test, p_wilcoxon=statistics.mcnemar(int((differences > 0).sum()), int((differences < 0).sum())))


def _p(value: float) -> str:
    return "<0.001" if value < 0.001 else f"{value:.3f}"


def _cells(pair: Pair, sign: int = 1) -> list[str]:
    """The difference, the effect size and p. Adding 0.0 keeps a minus sign off zero."""
    effect = "-" if pair.test.effect_size is None else f"{sign * pair.test.effect_size + 0.0:.2f}"
    return [number(sign * pair.test.mean + 0.0), effect, _p(pair.p_holm)]


def pair_table(group: Group, pairs: Sequence[Pair]) -> Table:
    rows = []
    for pair in pairs:
        difference, *tests = _cells(pair)
        names = group.labels[pair.first.name], group.labels[pair.second.name]
        span = f"{pair.test.low + 0.0:.3f} to {pair.test.high + 0.0:.3f}"
        rows.append([*names, difference, span, *tests, _p(pair.p_wilcoxon_holm)])
    return ["run", "against", "difference", "95% interval", "effect size", "p (t)", "p (Wilcoxon)"], rows


def with_tests(board: Board, group: Group, pairs: Sequence[Pair]) -> Board:
    """The board with each run's test against the best, and a note that explains it."""
    if not pairs:
        return board
    against_best = [["-", "-", "-"], *(_cells(pair, -1) for pair in pairs if pair.first is group.entries[0])]
    (header, rows), place = board.table, board.table[0].index("seconds")
    header = [*header[:place], "vs best", "effect size", "p", *header[place:]]
    rows = [[*row[:place], *cells, *row[place:]] for row, cells in zip(rows, against_best, strict=True)]
    units = f"{group.n_subjects} subjects" if group.n_subjects > 1 else "the trials of this one subject"
    note = (
        f"'vs best' is the mean difference over {units}, and the effect size Cohen's dz. p is from a paired t-test, "
        f"with Holm's correction for {counted(len(pairs), 'pair')}."
    )
    if 1 < group.n_subjects < _FEW_SUBJECTS:
        note += " So few subjects can show only large differences."
    return replace(board, table=(header, rows), notes=[*board.notes, note])
