"""The files of a comparison."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mibench.core.files import write_csv, write_text
from mibench.evaluation import metrics
from mibench.evaluation.comparison import Entry, Group, Pair, unit_accuracies
from mibench.reporting import leaderboard, markup
from mibench.reporting.caveats import GAZE_WARNING, may_be_gaze
from mibench.reporting.methods import methods_paragraph
from mibench.reporting.pages import PAGE, Picture, write_page
from mibench.reporting.style import BLUE, GREY, new_figure, plain, set_title

_MOST_DRAWN, _MOST_PAIRS_SHOWN = 30, 300
_SCORES = ("accuracy", "accuracy_low", "accuracy_high", "kappa", "auc")
_TESTS = ("n", "difference", "difference_low", "difference_high", "effect_size", "p_t", "p_wilcoxon")
PAIR_COLUMNS = ("group", "run", "against", "unit", *_TESTS, "p_t_holm", "p_wilcoxon_holm")


def _entry_row(number: int, group: Group, entry: Entry) -> dict[str, Any]:
    result = entry.run.result
    return {
        "group": number,
        "rank": leaderboard.rank(entry, group),
        "run": entry.name,
        **{name: entry.metrics.get(name) for name in _SCORES},
        "validation_accuracy": result["validation"]["accuracy"],
        "chance": metrics.chance_level(entry.predictions),
        "n_trials": group.n_trials,
        "n_subjects": group.n_subjects,
        **{name: result[name] for name in ("seconds", "n_parameters", "leaky", "uses_unlabelled_test_signal")},
        "simulated": result["data"]["simulated"],
        "note": leaderboard.entry_marks(entry, group),
        "id": result["id"],
    }


def _pair_row(number: int, group: Group, pair: Pair) -> dict[str, Any]:
    names = (number, pair.first.name, pair.second.name, "subject" if group.n_subjects > 1 else "trial")
    return dict(zip(PAIR_COLUMNS, (*names, *vars(pair.test).values(), pair.p_holm, pair.p_wilcoxon_holm), strict=True))


def comparison_record(groups: Sequence[Group]) -> dict[str, list[dict[str, Any]]]:
    numbered = list(enumerate(groups, 1))
    return {
        "runs": [_entry_row(number, group, entry) for number, group in numbered for entry in group.entries],
        "pairs": [_pair_row(number, group, pair) for number, group in numbered for pair in group.pairs],
        "selections": [
            {
                "group": number,
                "accuracy": selection.accuracy,
                "accuracy_low": selection.interval[0],
                "accuracy_high": selection.interval[1],
                "chosen": {fold: entry.name for fold, entry in selection.chosen.items()},
                "best_on_test": selection.best_on_test.name,
                "best_on_test_accuracy": selection.best_on_test.metrics["accuracy"],
                "overstatement": selection.overstatement,
            }
            for number, group in numbered
            for selection in group.selections
        ],
    }


def ranking_figure(group: Group) -> Figure:
    entries = group.entries[:_MOST_DRAWN]
    names = [plain(group.labels[entry.name], 60) for entry in entries]
    figure, axes = new_figure(9.4, 1.4 + 0.3 * len(entries), left=0.3 + 0.08 * max(map(len, names)))
    for place, entry in enumerate(entries):
        subjects = unit_accuracies(entry, by_subject=True)
        spread = np.linspace(-0.25, 0.25, len(subjects) + 2)[1:-1]
        axes.plot(subjects, place + spread, ".", color=GREY, alpha=0.4, markersize=4)
        axes.plot([entry.metrics["accuracy_low"], entry.metrics["accuracy_high"]], [place, place], color=BLUE)
        axes.plot(entry.metrics["accuracy"], place, "o", color=BLUE)
    axes.axvline(metrics.chance_level(entries[0].predictions), linestyle=":", color=GREY)
    axes.set_yticks(range(len(entries)), names)
    axes.set(xlabel="Accuracy (grey: subjects; dotted: chance)", ylim=(len(entries) - 0.5, -0.5))
    title = "With 95% intervals" if len(entries) == len(group.entries) else f"The best {len(entries)}"
    set_title(axes, title, leaky=group.is_leaky)
    return figure


def page_sections(groups: Sequence[Group], boards: Sequence[leaderboard.Board]) -> list[dict[str, Any]]:
    """What the pages of a comparison and of a sweep share."""
    return [
        {
            "board": board,
            "warnings": board.warnings + [GAZE_WARNING] * any(may_be_gaze(entry.run) for entry in group.entries),
            "entries": group.entries,
            "selections": group.selections,
            "methods": methods_paragraph(group.entries[0].run.config, group.entries[0].run.result),
            "pictures": [],
            "pairs": None,
        }
        for group, board in zip(groups, boards, strict=True)
    ]


def write_comparison(folder: Path, groups: Sequence[Group], record: dict[str, Any]) -> None:
    boards = leaderboard.boards(groups)
    write_csv(folder / "compare.csv", list(record["runs"][0]), (list(row.values()) for row in record["runs"]))
    write_csv(folder / "pairs.csv", PAIR_COLUMNS, (list(row.values()) for row in record["pairs"]))
    write_text(folder / "compare.md", markup.markdown(boards))
    write_text(folder / "compare.tex", markup.latex(boards))
    sections = page_sections(groups, boards)
    for group, section in zip(groups, sections, strict=True):
        section["pictures"] = [Picture.of("Accuracy of each run", ranking_figure(group))]
        if 0 < len(group.pairs) <= _MOST_PAIRS_SHOWN:
            section["pairs"] = leaderboard.pair_table(group)
    write_page(
        folder / PAGE,
        "comparison.html",
        kind="compare",
        title=record["name"],
        warnings=record["warnings"],
        pictures=[],
        sections=sections,
        command=record["command"],
    )
