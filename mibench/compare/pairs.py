"""Paired tests between the runs of a group, and the columns that they add to its leaderboard."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from mibench.compare import statistics
from mibench.core.errors import counted
from mibench.evaluation.ranking import Group, RankedRun
from mibench.reporting.leaderboard import Board
from mibench.reporting.tables import Table, number

_ENOUGH_SUBJECTS = 6  # With fewer, the leaderboard says that only large differences can be shown.


@dataclass(frozen=True)
class Pair:
    """The tests of `first` minus `second`, with p-values that are corrected for all the pairs of the group."""

    first: RankedRun
    second: RankedRun
    test: statistics.PairedTest
    p_holm: float
    p_wilcoxon_holm: float


def unit_accuracies(entry: RankedRun, ids: Sequence[object] | np.ndarray) -> np.ndarray:
    """Return the accuracy of the rows with each distinct id, such as a subject, in the sorted order of the ids."""
    units = np.unique(np.asarray(ids), return_inverse=True)[1]
    return np.bincount(units, entry.predictions.correct) / np.bincount(units)


def _largest_units(group: Group) -> dict[tuple[object, ...], int]:
    """Return each trial's independent unit, taken from the run that has the fewest units.

    The runs of a group can differ in their units, because longer trials overlap more.
    """
    units = [
        dict(zip(one.trial_keys, one.predictions.independent_units().tolist(), strict=True)) for one in group.entries
    ]
    return min(units, key=lambda unit: len(set(unit.values())))


def paired_unit(group: Group) -> str:
    """Return the unit over which the tests are paired: "subject", or with one subject "block" or "trial"."""
    if group.n_subjects > 1:
        return "subject"
    return "block" if any((entry.predictions.columns["block"] > 0).any() for entry in group.entries) else "trial"


def pairs_of(group: Group) -> list[Pair]:
    """Test every pair of the group's runs, with the better run first. There are no tests if there is only one unit."""
    units = _largest_units(group) if group.n_subjects == 1 else {}
    scores = [
        unit_accuracies(
            entry, [units[key] for key in entry.trial_keys] if units else entry.predictions.columns["subject"]
        )
        for entry in group.entries
    ]
    index_pairs = list(combinations(range(len(scores)), 2)) if len(scores[0]) > 1 else []
    tests = [_test(group, scores[first] - scores[second]) for first, second in index_pairs]
    corrected = statistics.holm([test.p_t for test in tests]), statistics.holm([test.p_wilcoxon for test in tests])
    return [
        Pair(group.entries[first], group.entries[second], test, p_t, p_wilcoxon)
        for (first, second), test, p_t, p_wilcoxon in zip(index_pairs, tests, *corrected, strict=True)
    ]


def _test(group: Group, differences: np.ndarray) -> statistics.PairedTest:
    test = statistics.paired_test(differences)
    if paired_unit(group) != "trial" or group.entries[0].run.result.scores_windows:
        return test
    # A single trial is either right or wrong, so the signed-rank test reduces to McNemar's test.
    return replace(test, p_wilcoxon=statistics.mcnemar(int((differences > 0).sum()), int((differences < 0).sum())))


def p_text(value: float) -> str:
    return "<0.001" if value < 0.001 else f"{value:.3f}"


def _cells(pair: Pair, sign: int = 1) -> list[str]:
    """Format the difference, the effect size and p. Adding 0.0 turns -0.0 into 0.0."""
    effect = "-" if pair.test.effect_size is None else f"{sign * pair.test.effect_size + 0.0:.2f}"
    return [number(sign * pair.test.mean + 0.0), effect, p_text(pair.p_holm)]


def pair_table(group: Group, pairs: Sequence[Pair]) -> Table:
    rows = []
    for pair in pairs:
        difference, *tests = _cells(pair)
        names = group.labels[pair.first.name], group.labels[pair.second.name]
        span = f"{pair.test.low + 0.0:.3f} to {pair.test.high + 0.0:.3f}"
        rows.append([*names, difference, span, *tests, p_text(pair.p_wilcoxon_holm)])
    return ["run", "against", "difference", "95% interval", "effect size", "p (t)", "p (Wilcoxon)"], rows


def with_tests(board: Board, group: Group, pairs: Sequence[Pair]) -> Board:
    """Return the leaderboard with each run's test against the best run, and a note that explains the tests."""
    if not pairs:
        return board
    against_best = [["-", "-", "-"], *(_cells(pair, -1) for pair in pairs if pair.first is group.entries[0])]
    (header, rows), place = board.table, board.table[0].index("seconds")
    header = [*header[:place], "vs best", "effect size", "p", *header[place:]]
    rows = [[*row[:place], *cells, *row[place:]] for row, cells in zip(rows, against_best, strict=True)]
    units = f"{group.n_subjects} subjects" if group.n_subjects > 1 else f"the {paired_unit(group)}s of this one subject"
    note = (
        f"'vs best' is the mean difference over {units}, and the effect size Cohen's dz. p is from a paired t-test, "
        f"with Holm's correction for {counted(len(pairs), 'pair')}."
    )
    if 1 < group.n_subjects < _ENOUGH_SUBJECTS:
        note += " So few subjects can show only large differences."
    return replace(board, table=(header, rows), notes=[*board.notes, note])
