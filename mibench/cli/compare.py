"""`mibench compare`: ranks finished runs, and prints the leaderboards."""

import shutil
import sys
from argparse import Namespace

from mibench.cli import display, folder_inputs
from mibench.compare.comparing import compare
from mibench.core import shell
from mibench.core.errors import InputError

# If the terminal is too narrow for the whole table, these columns are printed as a second one.
_SECOND_TABLE_COLUMNS = ("vs best", "effect size", "p", "seconds", "parameters")


def main(arguments: Namespace) -> int:
    words = arguments.words
    folders, settings = folder_inputs.folders_and_settings(words, ("output_dir", "mlflow.experiment"))
    if not folders and "mlflow.experiment" not in settings:
        raise InputError("Name the runs to compare: their folders, or mlflow.experiment=NAME.")
    experiment, command = settings.get("mlflow.experiment"), shell.line(["mibench", "compare", *words])
    with display.working():
        comparison = compare(
            folders, experiment=experiment, output_dir=folder_inputs.output_dir(settings), command=command
        )
    for board in comparison.boards:
        display.show(f"{board.title}\n", "bold")
        width = sum(3 + max(map(len, column)) for column in zip(board.table[0], *board.table[1], strict=True))
        is_narrow = sys.stdout.isatty() and shutil.get_terminal_size().columns < width
        first = [name for name in board.table[0] if name not in _SECOND_TABLE_COLUMNS]
        for table in (
            [board.columns(*first), board.columns("run", *_SECOND_TABLE_COLUMNS)] if is_narrow else [board.table]
        ):
            display.print_table(*table)
            display.show()
        for line in board.warnings:
            display.warn(line)
        display.show("".join(f"{note}\n" for note in board.notes))
    for line in comparison.left_out:
        display.warn(line)
    files = ("report.html", "compare.csv", "pairs.csv", "models.csv", "effects.csv", "compare.md", "compare.tex")
    display.show(
        f"Results: {comparison.path} ({', '.join(name for name in files if (comparison.path / name).exists())})"
    )
    return 0
