"""Writes the tables and the page of a comparison. `compare.json` and the CSV files hold the same rows."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mibench.compare.boards import pair_table, subject_board
from mibench.compare.rows import PAIR_COLUMNS, Row, subject_rows
from mibench.compare.standings import Standings
from mibench.core.files import write_csv, write_text
from mibench.evaluation.compared_models import single_runs
from mibench.evaluation.stored import PAGE
from mibench.reporting.latex import latex
from mibench.reporting.leaderboard import Board, leaderboard
from mibench.reporting.markup import markdown
from mibench.reporting.pages import Picture, write_page
from mibench.reporting.sections import TEMPLATE, PageSection
from mibench.reporting.style import save

_MOST_PAIRS_SHOWN = 300
# A comparison has these files only in some cases, so those of an earlier one in the same folder must go.
_OPTIONAL_FILE = re.compile(r"(models|effects)\.csv|(ranking|forest)-\d+\.(png|pdf|svg)")


def page_section(standings: Standings, board: Board) -> PageSection:
    """Return a group's section of the page. The table of pairs is left out if it would be too long."""
    group, section = standings.group, PageSection(standings.group, standings.models, board, standings.selections)
    section.subjects = subject_board(standings)
    if 0 < len(standings.tests.pairs) <= _MOST_PAIRS_SHOWN:
        section.pairs = pair_table(standings)
    if len(standings.models) < len(group.entries):
        section.runs = leaderboard(group, single_runs(group), (1, 1), heading="run").table
    return section


def _write_rows(path: Path, rows: Sequence[Row]) -> None:
    header = list(dict.fromkeys(name for row in rows for name in row))
    write_csv(path, header, (list(map(row.get, header)) for row in rows))


def write_tables(folder: Path, record: dict[str, Any], groups: Sequence[Standings], boards: Sequence[Board]) -> None:
    """Write the CSV, Markdown and LaTeX files. `boards` are the leaderboards."""
    for path in folder.iterdir():
        if _OPTIONAL_FILE.fullmatch(path.name):
            path.unlink()
    write_csv(folder / "pairs.csv", PAIR_COLUMNS, (list(row.values()) for row in record["pairs"]))
    tables = {"compare": record["runs"], "subjects": subject_rows(groups)}
    for name, rows in (tables | {name: record[name] for name in ("models", "effects")}).items():
        if rows:
            _write_rows(folder / f"{name}.csv", rows)
    for name, of_file in (("compare", boards), ("subjects", list(map(subject_board, groups)))):
        write_text(folder / f"{name}.md", markdown(of_file))
        write_text(folder / f"{name}.tex", latex(of_file, label=name))


def write_comparison_page(
    folder: Path,
    record: dict[str, Any],
    sections: Sequence[PageSection],
    meta_boards: Sequence[Board],
    pictures: Mapping[str, Picture],
) -> None:
    """Write the page, and each of its pictures as a file."""
    for stem, picture in pictures.items():
        save(picture.png, folder / f"{stem}.png")

    def pictures_named(stem: str) -> list[Picture]:
        return [pictures[stem]] if stem in pictures else []

    for number, section in enumerate(sections, 1):
        section.pictures = pictures_named(f"ranking-{number}")
    combined = [{"board": one, "pictures": pictures_named(f"forest-{n}")} for n, one in enumerate(meta_boards, 1)]
    header = {"kind": "compare", "title": record["name"], "command": record["command"], "warnings": record["warnings"]}
    write_page(
        folder / PAGE, TEMPLATE, sections=sections, combined=combined, pictures=[], means=None, repeating=None, **header
    )
