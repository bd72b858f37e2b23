"""`mibench compare`: ranks finished runs, and prints the leaderboards."""

import shutil
import sys
from argparse import Namespace
from dataclasses import replace

from mibench.cli import display, folder_inputs
from mibench.cli.figure_files import FIGURES, figure_formats, show_figures
from mibench.compare.boards import P_COLUMN
from mibench.compare.comparing import compare
from mibench.compare.metric import ACCURACY
from mibench.core import shell
from mibench.core.errors import InputError, check_choice, counted
from mibench.reporting.leaderboard import Board
from mibench.reporting.pages import write_figures

_KEYS = ("output_dir", "mlflow.experiment", "baseline", "metric", "settings", FIGURES)
# If the terminal is too narrow for the whole table, these columns are printed as a second one.
_SECOND_TABLE_COLUMNS = ("vs best", "vs baseline", "effect size", P_COLUMN, "seconds", "parameters")
_MOST_ROWS = 60


def _show_board(board: Board) -> None:
    (header, rows), n_hidden = board.table, len(board.table[1]) - _MOST_ROWS
    board = replace(board, table=(header, rows[:_MOST_ROWS]))
    display.show(f"{board.title}\n", "bold")
    width = sum(3 + max(map(len, column)) for column in zip(header, *board.table[1], strict=True))
    is_narrow = sys.stdout.isatty() and shutil.get_terminal_size().columns < width
    first = [name for name in header if name not in _SECOND_TABLE_COLUMNS]
    for table in (
        [board.columns(*first), board.columns("model", *_SECOND_TABLE_COLUMNS)] if is_narrow else [board.table]
    ):
        display.print_table(*table)
        display.show()
    if n_hidden > 0:
        display.show(f"The files have {counted(n_hidden, 'more model')}.")
    for line in board.findings:
        display.show(line, "bold")
    for line in board.warnings:
        display.warn(line)
    display.show("".join(f"{note}\n" for note in board.notes))


def main(arguments: Namespace) -> int:
    folders, settings = folder_inputs.folders_and_settings(arguments.words, _KEYS)
    if not folders and "mlflow.experiment" not in settings:
        raise InputError("Name the runs to compare: their folders, or mlflow.experiment=NAME.")
    formats = figure_formats(settings)
    check_choice("settings", settings.setdefault("settings", "each"), ("each", "chosen"))
    with display.working():
        comparison = compare(
            folders,
            experiment=settings.get("mlflow.experiment"),
            baseline=settings.get("baseline"),
            metric=settings.get("metric", ACCURACY),
            chooses_settings=settings["settings"] == "chosen",
            output_dir=folder_inputs.output_dir(settings),
            command=shell.line(["mibench", "compare", *arguments.words]),
        )
    for board in comparison.boards:
        _show_board(board)
    for line in comparison.warnings:
        display.warn(line)
    tables = ("compare.csv", "pairs.csv", "subjects.csv", "models.csv", "effects.csv")
    files = [name for name in tables if (comparison.path / name).exists()]
    display.show(f"Results: {comparison.path} (report.html, {', '.join(files)}; compare and subjects as .md and .tex)")
    show_figures(*write_figures(comparison.pictures, comparison.path, formats, simulated=comparison.is_simulated))
    return 0
