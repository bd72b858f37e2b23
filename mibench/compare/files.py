"""The tables, the figure and the page of a comparison."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mibench.compare.pairs import Pair, pair_table, unit_accuracies
from mibench.compare.record import PAIR_COLUMNS
from mibench.core.files import write_csv, write_text
from mibench.evaluation import metrics
from mibench.evaluation.ranking import Group
from mibench.reporting import markup
from mibench.reporting.leaderboard import Board
from mibench.reporting.leaderboard_page import TEMPLATE, PageSection
from mibench.reporting.pages import PAGE, Picture, write_page
from mibench.reporting.style import BLUE, GREY, new_figure, plain, set_title

_MOST_DRAWN, _MOST_PAIRS_SHOWN = 30, 300


def ranking_figure(group: Group) -> Figure:
    entries = group.entries[:_MOST_DRAWN]
    names = [plain(group.labels[entry.name], 60) for entry in entries]
    figure, axes = new_figure(9.4, 1.4 + 0.3 * len(entries), left=0.3 + 0.08 * max(map(len, names)))
    for place, entry in enumerate(entries):
        subjects = unit_accuracies(entry, by_subject=True)
        spread = np.linspace(-0.25, 0.25, len(subjects) + 2)[1:-1]
        axes.plot(subjects, place + spread, ".", color=GREY, alpha=0.4, markersize=4)
        axes.plot([entry.metrics.accuracy_low, entry.metrics.accuracy_high], [place, place], color=BLUE)
        axes.plot(entry.metrics.accuracy, place, "o", color=BLUE)
    axes.axvline(metrics.chance_level(entries[0].predictions), linestyle=":", color=GREY)
    axes.set_yticks(range(len(entries)), names)
    axes.set(xlabel="Accuracy (grey: subjects; dotted: chance)", ylim=(len(entries) - 0.5, -0.5))
    title = "With 95% intervals" if len(entries) == len(group.entries) else f"The best {len(entries)}"
    set_title(axes, title, leaky=group.is_leaky)
    return figure


def write_comparison(
    folder: Path, record: dict[str, Any], groups: Sequence[Group], boards: Sequence[Board], pairs: Sequence[list[Pair]]
) -> None:
    write_csv(folder / "compare.csv", list(record["runs"][0]), (list(row.values()) for row in record["runs"]))
    write_csv(folder / "pairs.csv", PAIR_COLUMNS, (list(row.values()) for row in record["pairs"]))
    write_text(folder / "compare.md", markup.markdown(boards))
    write_text(folder / "compare.tex", markup.latex(boards))
    sections = list(map(_section, groups, boards, pairs))
    opening = {"title": record["name"], "command": record["command"], "warnings": record["warnings"], "pictures": []}
    write_page(folder / PAGE, TEMPLATE, sections=sections, kind="compare", **opening)


def _section(group: Group, board: Board, pairs: list[Pair]) -> PageSection:
    shown = pair_table(group, pairs) if 0 < len(pairs) <= _MOST_PAIRS_SHOWN else None
    return PageSection(group, board, [Picture.of("Accuracy of each run", ranking_figure(group))], shown)
