"""The rows of `compare.json`, which are also those of its two CSV files."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple
from typing import Any

from mibench.compare.pairs import Pair
from mibench.evaluation import metrics
from mibench.evaluation.ranking import Entry, Group, Selection
from mibench.reporting import leaderboard

COMPARISON = "compare.json"
_TESTS = ("n", "difference", "difference_low", "difference_high", "effect_size", "p_t", "p_wilcoxon")
PAIR_COLUMNS = ("group", "run", "against", "unit", *_TESTS, "p_t_holm", "p_wilcoxon_holm")
Row = dict[str, Any]


def _entry_row(number: int, group: Group, entry: Entry) -> Row:
    result, scores = entry.run.result, entry.metrics
    return {
        "group": number,
        "rank": leaderboard.rank(entry, group),
        "run": entry.name,
        "accuracy": scores.accuracy,
        "accuracy_low": scores.accuracy_low,
        "accuracy_high": scores.accuracy_high,
        "kappa": scores.kappa,
        "auc": scores.auc,
        "validation_accuracy": result.validation.accuracy,
        "chance": metrics.chance_level(entry.predictions),
        "n_trials": group.n_trials,
        "n_subjects": group.n_subjects,
        "seconds": result.seconds,
        "n_parameters": result.n_parameters,
        "leaky": result.leaky,
        "uses_unlabelled_test_signal": result.uses_unlabelled_test_signal,
        "simulated": result.data.simulated,
        "note": leaderboard.entry_marks(entry, group),
        "id": result.id,
    }


def _pair_row(number: int, group: Group, pair: Pair) -> Row:
    names = (number, pair.first.name, pair.second.name, "subject" if group.n_subjects > 1 else "trial")
    return dict(zip(PAIR_COLUMNS, (*names, *astuple(pair.test), pair.p_holm, pair.p_wilcoxon_holm), strict=True))


def _selection_row(number: int, selection: Selection) -> Row:
    return {
        "group": number,
        "accuracy": selection.accuracy,
        "accuracy_low": selection.interval[0],
        "accuracy_high": selection.interval[1],
        "chosen": {fold: entry.name for fold, entry in selection.chosen.items()},
        "best_on_test": selection.best_on_test.name,
        "best_on_test_accuracy": selection.best_on_test.metrics.accuracy,
        "overstatement": selection.overstatement,
    }


def comparison_rows(groups: Sequence[Group], pairs: Sequence[list[Pair]]) -> dict[str, list[Row]]:
    rows: dict[str, list[Row]] = {"runs": [], "pairs": [], "selections": []}
    for number, (group, its_pairs) in enumerate(zip(groups, pairs, strict=True), 1):
        rows["runs"] += [_entry_row(number, group, entry) for entry in group.entries]
        rows["pairs"] += [_pair_row(number, group, pair) for pair in its_pairs]
        rows["selections"] += [_selection_row(number, selection) for selection in group.selections]
    return rows
