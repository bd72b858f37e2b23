"""Leaderboards of ranked runs. The terminal and every file show the same tables and sentences."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import TYPE_CHECKING

from mibench.core.errors import counted, listing
from mibench.evaluation.ranking import BestPerFold, Group, RankedRun
from mibench.evaluation.result import FEW_SUBJECTS, has_few_subjects
from mibench.reporting.caveats import SIMULATED_WARNING, caveat_lines, unjudged_lines
from mibench.reporting.methods import run_methods
from mibench.reporting.tables import (
    Table,
    interval_sentence,
    marks,
    number,
    own_metric_names,
    setting,
    spread,
    tally,
    with_notes,
)

if TYPE_CHECKING:  # `pages` imports matplotlib, which is slow.
    from mibench.reporting.pages import Picture

TEMPLATE = "reporting/templates/leaderboards.html"


@dataclass(frozen=True)
class Board:
    """A leaderboard: a titled table, with the warnings and notes that belong to it."""

    title: str
    table: Table
    warnings: list[str]
    notes: list[str]

    @property
    def number_columns(self) -> list[int]:
        """The indices of the columns that hold numbers."""
        return [index for index, name in enumerate(self.table[0]) if name not in ("run", "note")]

    def columns(self, *names: str) -> Table:
        """Return a narrower table with only the named columns. A name that the table lacks is ignored."""
        header, rows = self.table
        places = [header.index(name) for name in names if name in header]
        return [header[place] for place in places], [[row[place] for place in places] for row in rows]


def _mixes_protocols(group: Group) -> bool:
    return len({str(entry.run.config.protocol) for entry in group.entries}) > 1


def entry_marks(entry: RankedRun, group: Group) -> str:
    """Return a run's note: its caveats, whether its data is simulated, and how it differs from its group."""
    result = entry.run.result
    folds = "" if result.model_sha256 else f" with {counted(len(result.folds), 'fold')}"
    parts = [
        marks(result),
        result.data.simulated and "simulated",
        _mixes_protocols(group) and entry.run.config.protocol_name + folds,
        entry.is_trimmed and f"{group.n_trials} of its {result.n_trials} trials",
    ]
    return ", ".join(mark for mark in parts if mark)


def rank(entry: RankedRun, group: Group) -> int:
    """Return the run's rank by accuracy, from 1. Runs with equal accuracy share a rank."""
    return 1 + sum(other.metrics.accuracy > entry.metrics.accuracy for other in group.entries)


def _table(group: Group) -> Table:
    rows, own_metrics = [], own_metric_names(entry.run.result for entry in group.entries)
    for entry in group.entries:
        result, scores = entry.run.result, entry.metrics
        row = {"rank": str(rank(entry, group)), "run": group.labels[entry.name], "accuracy": number(scores.accuracy)}
        row |= {
            "95% interval": spread(scores.accuracy_low, scores.accuracy_high, entry.predictions.subject_accuracies()),
            "AUC": number(scores.auc),
        }
        row |= {name: number(scores.others.get(name)) for name in own_metrics}
        if len(group.chances) > 1:
            row["chance"] = number(entry.chance)
        if group.selections:
            row["validation"] = number(result.validation.accuracy)
        row["seconds"] = f"{result.seconds:.1f}"
        row["parameters"] = f"{result.n_parameters:,}" if result.n_parameters else "-"
        rows.append(list(row.values()))
    return with_notes((list(row), rows), [entry_marks(entry, group) for entry in group.entries])


def _selection_sentence(selection: BestPerFold, group: Group) -> str:
    """Describe the score of choosing a setting in each fold, and compare it with the best test score of any setting."""
    best = selection.best_on_test
    interval_text = spread(*selection.interval, selection.predictions.subject_accuracies())
    opening, quotable = "Choosing", "this"
    if len(seeds := [one.accuracy for one in group.selections if one.pooling_key == selection.pooling_key]) > 1:
        opening = f"With seed {best.run.config.seed}, choosing"
        quotable = f"the mean of the {len(seeds)} seeds, {fmean(seeds):.3f}"
    advice = "do not quote this" if best.run.result.leaky else f"quote {quotable}"
    chosen = tally([entry.run.result.swept for entry in selection.chosen.values()])
    excess_points = 100 * selection.overstatement
    best_score = number(best.metrics.accuracy)
    verdict = f"also scores {best_score}" if best_score == number(selection.accuracy) else f"scores {best_score}"
    if excess_points >= 0.05:
        verdict = f"scores {best_score}, which would overstate the result by {excess_points:.1f} points"
    return (
        f"{opening} among {len(selection.candidates)} settings on validation data, in each fold, scores "
        f"{selection.accuracy:.3f} ({interval_text}): {advice}. The choice was {chosen}. "
        f"The setting with the best test score, {setting(best.run.result.swept)}, {verdict}."
    )


def _warnings(group: Group) -> list[str]:
    results = [entry.run.result for entry in group.entries]
    lines = {
        "The protocols differ, so these scores answer different questions.": _mixes_protocols(group),
        f"All are scored on the {group.n_trials} trials that they share.": any(e.is_trimmed for e in group.entries),
        "A run that 'uses test signal' adapts to the test subject's unlabelled EEG.": any(
            result.warns_of_test_signal for result in results
        ),
        FEW_SUBJECTS: has_few_subjects(group.n_subjects),
        SIMULATED_WARNING: results[0].data.simulated,
    }
    caveats = caveat_lines(one for result in results for one in result.caveats if one.code != "test_signal")
    return [*caveats, *unjudged_lines(results), *(line for line, applies in lines.items() if applies)]


def boards(groups: Sequence[Group]) -> list[Board]:
    """Return a leaderboard for each group."""
    leaderboards = []
    for place, group in enumerate(groups, 1):
        first = group.entries[0]
        title = (
            f"{group.dataset}: {counted(group.n_trials, 'trial')} of "
            f"{counted(group.n_subjects, 'subject')}, {listing(first.predictions.classes)}, "
            f"chance {' to '.join(map(number, dict.fromkeys((group.chances[0], group.chances[-1]))))}"
        )
        if group.mark:
            title = f"{group.mark}, {title}"
        warnings, notes = _warnings(group), [_selection_sentence(one, group) for one in group.selections]
        if len(groups) > 1:
            title = f"Group {place} of {len(groups)}, {title}"
            warnings.insert(0, "Not comparable with other groups: their files or trials differ, or one is invalid.")
        leaderboards.append(Board(title, _table(group), warnings, notes))
    return leaderboards


@dataclass
class PageSection:
    """One group's section of the HTML page of a sweep or a comparison."""

    group: Group
    board: Board
    pictures: Sequence["Picture"] = ()
    pairs: Table | None = None

    @property
    def selection(self) -> BestPerFold | None:
        """The selection that gives the headline score. It is None unless one selection covers all the group's runs."""
        selections = self.group.selections
        return selections[0] if [len(one.candidates) for one in selections] == [len(self.group.entries)] else None

    @property
    def spread(self) -> str:
        """The sentence on the 95% interval of the headline score."""
        selection = self.group.selections[0]
        return interval_sentence(*selection.interval, selection.predictions.subject_accuracies())

    @property
    def methods(self) -> str:
        """The methods paragraph of the group's best run."""
        return run_methods(self.group.entries[0].run)
