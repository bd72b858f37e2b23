"""Writes the files of a comparison. `compare.json` and the CSV files hold the same rows."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mibench.compare.meta_analysis import Analysis
from mibench.compare.meta_report import FileRow, effect_rows, forest_figure, model_rows
from mibench.compare.pairs import Pair, pair_table, paired_unit, unit_accuracies
from mibench.core.files import write_csv, write_text
from mibench.evaluation.ranking import BestPerFold, Group, RankedRun
from mibench.evaluation.result import has_few_subjects
from mibench.evaluation.stored import PAGE
from mibench.reporting import leaderboard, markup
from mibench.reporting.leaderboard import TEMPLATE, Board, PageSection
from mibench.reporting.pages import Picture, write_page
from mibench.reporting.style import BLUE, GREY, figure_text, new_figure, save, set_title

_MOST_RUNS_DRAWN, _MOST_PAIRS_SHOWN = 30, 300
COMPARISON = "compare.json"
_TEST_COLUMNS = ("n", "difference", "difference_low", "difference_high", "effect_size", "p_t", "p_wilcoxon")
PAIR_COLUMNS = ("group", "run", "against", "unit", *_TEST_COLUMNS, "p_t_holm", "p_wilcoxon_holm")


@dataclass(frozen=True)
class MetaSection:
    """The section of the page that shows a comparison across datasets or seeds."""

    board: Board
    pictures: list[Picture]


def _entry_row(number: int, group: Group, entry: RankedRun, other_metrics: Iterable[str]) -> FileRow:
    result, scores = entry.run.result, entry.metrics.by_name()
    return {
        "group": number,
        "rank": leaderboard.rank(entry, group),
        "run": entry.name,
        **{name: scores[name] for name in ("accuracy", "accuracy_low", "accuracy_high", "kappa", "auc")},
        "validation_accuracy": result.validation.accuracy,
        "chance": entry.chance,
        "n_trials": group.n_trials,
        "n_subjects": group.n_subjects,
        "seconds": result.seconds,
        "n_parameters": result.n_parameters,
        "leaky": result.leaky,
        "uses_unlabelled_test_signal": result.uses_unlabelled_test_signal,
        "simulated": result.data.simulated,
        "note": leaderboard.entry_marks(entry, group),
        "id": result.id,
        "caveats": " ".join(caveat.code for caveat in result.caveats),
        **{name: scores.get(name) for name in other_metrics},
    }


def _pair_row(number: int, group: Group, pair: Pair) -> FileRow:
    names = (number, pair.first.name, pair.second.name, paired_unit(group))
    return dict(zip(PAIR_COLUMNS, (*names, *astuple(pair.test), pair.p_holm, pair.p_wilcoxon_holm), strict=True))


def _selection_row(number: int, selection: BestPerFold) -> FileRow:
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


def comparison_rows(
    groups: Sequence[Group], pairs: Sequence[list[Pair]], analyses: Sequence[Analysis]
) -> dict[str, list[FileRow]]:
    """Return the lists of rows that `compare.json` holds, by their keys in that file."""
    rows: dict[str, list[FileRow]] = {"runs": [], "pairs": [], "selections": []}
    others = dict.fromkeys(name for group in groups for one in group.entries for name in one.run.result.metrics.others)
    for number, (group, group_pairs) in enumerate(zip(groups, pairs, strict=True), 1):
        rows["runs"] += [_entry_row(number, group, entry, others) for entry in group.entries]
        rows["pairs"] += [_pair_row(number, group, pair) for pair in group_pairs]
        rows["selections"] += [_selection_row(number, selection) for selection in group.selections]
    rows["models"] = [row for analysis in analyses for row in model_rows(analysis)]
    rows["effects"] = [row for analysis in analyses for row in effect_rows(analysis)]
    return rows


def ranking_figure(group: Group) -> Figure:
    """Plot the accuracy of the group's best runs, each with its 95% interval and a dot for each subject."""
    entries = group.entries[:_MOST_RUNS_DRAWN]
    names = [figure_text(group.labels[entry.name], 60) for entry in entries]
    figure, axes = new_figure(9.4, 1.4 + 0.3 * len(entries), left=0.3 + 0.08 * max(map(len, names)))
    has_intervals = not has_few_subjects(group.n_subjects)
    for place, entry in enumerate(entries):
        subjects = unit_accuracies(entry, entry.predictions.columns["subject"])
        offsets = np.linspace(-0.25, 0.25, len(subjects) + 2)[1:-1]
        axes.plot(subjects, place + offsets, ".", color=GREY, alpha=0.4, markersize=4)
        if has_intervals:
            axes.plot([entry.metrics.accuracy_low, entry.metrics.accuracy_high], [place, place], color=BLUE)
        axes.plot(entry.metrics.accuracy, place, "o", color=BLUE)
    for chance in group.chances:
        axes.axvline(chance, linestyle=":", color=GREY)
    axes.set_yticks(range(len(entries)), names)
    axes.set(xlabel="Accuracy (grey: subjects; dotted: chance)", ylim=(len(entries) - 0.5, -0.5))
    title = "With 95% intervals" if has_intervals else "The subjects are too few for an interval"
    title = title if len(entries) == len(group.entries) else f"The best {len(entries)}"
    set_title(axes, title, mark=group.mark)
    return figure


def write_comparison(
    folder: Path, record: dict[str, Any], sections: Sequence[PageSection], combined: Sequence[MetaSection]
) -> None:
    """Write the CSV, Markdown and LaTeX files, the forest plots and the page. The caller writes `compare.json`."""
    write_csv(folder / "compare.csv", list(record["runs"][0]), (list(row.values()) for row in record["runs"]))
    write_csv(folder / "pairs.csv", PAIR_COLUMNS, (list(row.values()) for row in record["pairs"]))
    for stale in (folder / "models.csv", folder / "effects.csv", *folder.glob("forest-[1-9].png")):
        stale.unlink(missing_ok=True)
    for name in ("models", "effects"):
        if rows := record[name]:
            write_csv(folder / f"{name}.csv", list(rows[0]), (list(row.values()) for row in rows))
    for number, picture in enumerate((picture for one in combined for picture in one.pictures), 1):
        save(picture.png, folder / f"forest-{number}.png")
    boards = [*(one.board for one in combined), *(one.board for one in sections)]
    write_text(folder / "compare.md", markup.markdown(boards))
    write_text(folder / "compare.tex", markup.latex(boards))
    page_header = {
        "title": record["name"],
        "command": record["command"],
        "warnings": record["warnings"],
        "pictures": [],
    }
    write_page(folder / PAGE, TEMPLATE, sections=sections, combined=combined, means=None, kind="compare", **page_header)


def group_section(group: Group, board: Board, pairs: list[Pair]) -> PageSection:
    """Return a group's section of the page. The table of pairs is left out if it would be too long."""
    shown = pair_table(group, pairs) if 0 < len(pairs) <= _MOST_PAIRS_SHOWN else None
    return PageSection(group, board, [Picture.of("Accuracy of each run", ranking_figure(group))], shown)


def meta_section(analysis: Analysis, board: Board) -> MetaSection:
    """Return a meta-analysis's section of the page, which has a forest plot if there are several datasets."""
    is_drawn = len(analysis.study.datasets) > 1 and analysis.against_best
    return MetaSection(board, [Picture.of("Each model against the best", forest_figure(analysis))] if is_drawn else [])
