"""Leaderboards of ranked models or runs. The terminal and every file show the same tables and sentences."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from mibench.core.errors import counted, listing
from mibench.evaluation.compared_models import ComparedModel
from mibench.evaluation.ranking import Group
from mibench.evaluation.result import FEW_SUBJECTS, has_few_subjects
from mibench.reporting.caveats import caveat_lines_of, simulated_lines, unjudged_lines
from mibench.reporting.tables import Table, marks, number, own_metric_names, spread, with_notes


@dataclass(frozen=True)
class Board:
    """A titled table, with the warnings and notes that belong to it."""

    title: str
    table: Table
    warnings: list[str]
    notes: list[str]
    findings: list[str] = field(default_factory=list)  # Which differences are significant.
    caption: str = ""  # What a paper's caption must say beyond the title.
    n_summary_rows: int = 0  # The number of last rows, such as a mean, that stand apart from the others.

    @property
    def name_column(self) -> int:
        """The index of the column that names each row."""
        return int(self.table[0][0].endswith("rank"))

    @property
    def number_columns(self) -> list[int]:
        header = self.table[0]
        return [index for index, name in enumerate(header) if index != self.name_column and name != "note"]

    def columns(self, *names: str) -> Table:
        """Return a narrower table with only the named columns. A name that the table lacks is ignored."""
        header, rows = self.table
        places = [header.index(name) for name in names if name in header]
        return [header[place] for place in places], [[row[place] for place in places] for row in rows]

    def with_columns(self, names: Sequence[str], cells: Sequence[Sequence[str]], *, before: str) -> Self:
        """Return the board with further columns. `cells` has those of each row."""
        place = self.table[0].index(before)
        header, *rows = (
            [*row[:place], *added, *row[place:]]
            for row, added in zip([self.table[0], *self.table[1]], [names, *cells], strict=True)
        )
        return replace(self, table=(header, rows))


def model_marks(model: ComparedModel, group: Group, *, with_origin: bool = True) -> str:
    """Return a model's note: its caveats and its protocol, and under `with_origin` what its trials are."""
    result, is_trimmed = model.results[0], any(entry.is_trimmed for entry in model.entries)
    folds = "" if result.model_sha256 else f" with {counted(len(result.folds), 'fold')}"
    parts = [
        marks(*model.results),
        with_origin and result.data.simulated and "simulated",
        group.mixes_protocols and model.config.protocol_name + folds,
        with_origin and is_trimmed and f"{group.n_trials} of its {result.n_trials} trials",
    ]
    return ", ".join(mark for mark in parts if mark)


def ranks_of(scores: Sequence[float]) -> list[int]:
    """Return each score's rank from 1, with the highest first. Equal scores share a rank."""
    ascending = sorted(rounded := [round(score, 12) for score in scores])
    return [1 + len(scores) - bisect_right(ascending, score) for score in rounded]


def _table(group: Group, models: Sequence[ComparedModel], heading: str, ranks: Sequence[int]) -> Table:
    results = [entry.run.result for entry in group.entries]
    rows, own_metrics, has_seeds = [], own_metric_names(results), any(len(model.entries) > 1 for model in models)
    has_swept_jobs = sum(bool(result.swept) for result in results) > 1
    for rank, model in zip(ranks, models, strict=True):
        row = {"rank": str(rank), heading: model.name, "accuracy": number(model.accuracy)}
        row["95% interval"] = spread(*model.interval, model.subject_accuracies)
        row["AUC"] = number(model.mean(lambda entry: entry.metrics.auc))
        row |= {name: number(model.own_metric(name)) for name in own_metrics}
        if len(group.chances) > 1:
            row["chance"] = number(model.mean(lambda entry: entry.chance))
        if has_swept_jobs:
            row["validation"] = number(model.mean(lambda entry: entry.run.result.validation.accuracy))
        if has_seeds:
            row["seeds"] = str(len(model.entries))
        row["seconds"] = f"{model.mean(lambda entry: entry.run.result.seconds):.1f}"
        row["parameters"] = f"{count:,}" if (count := model.results[0].n_parameters) else "-"
        rows.append(list(row.values()))
    return with_notes((list(row), rows), [model_marks(model, group) for model in models])


def _warnings(group: Group, models: Sequence[ComparedModel]) -> list[str]:
    results = [entry.run.result for entry in group.entries]
    lines = {
        "The protocols differ, so these scores answer different questions.": group.mixes_protocols,
        "The runs have the same test trials, but were trained on different recordings.": any(
            entry.data.read != group.entries[0].data.read for entry in group.entries
        ),
        f"All are scored on the {group.n_trials} trials that they share.": any(e.is_trimmed for e in group.entries),
        "A run that 'uses test signal' adapts to the test subject's unlabelled EEG.": any(
            result.warns_of_test_signal for result in results
        ),
        FEW_SUBJECTS: has_few_subjects(group.n_subjects),
    }
    caveats = caveat_lines_of(
        {model.name: [one for one in model.caveats if one.code != "test_signal"] for model in models}
    )
    return [
        *caveats,
        *unjudged_lines(results),
        *(line for line, applies in lines.items() if applies),
        *simulated_lines(results),
    ]


def leaderboard(
    group: Group,
    models: Sequence[ComparedModel],
    place: tuple[int, int],
    *,
    heading: str,
    ranks: Sequence[int] | None = None,
) -> Board:
    """Return a row for each model, ranked by accuracy unless `ranks` are given. `place` is as in "Group 1 of 3"."""
    title = (
        f"{group.dataset}: {counted(group.n_trials, 'trial')} of "
        f"{counted(group.n_subjects, 'subject')}, {listing(group.entries[0].predictions.classes)}, "
        f"chance {' to '.join(map(number, dict.fromkeys((group.chances[0], group.chances[-1]))))}"
    )
    title, warnings = f"{group.mark}, {title}" if group.mark else title, _warnings(group, models)
    if place[1] > 1:
        title = f"Group {place[0]} of {place[1]}, {title}"
        warnings.insert(0, "Not comparable with other groups: their test trials differ, or one is invalid.")
    table = _table(group, models, heading, ranks or ranks_of([model.accuracy for model in models]))
    return Board(title, table, warnings, [])
