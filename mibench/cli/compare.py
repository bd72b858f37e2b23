"""`mibench compare`"""

from __future__ import annotations

import shlex
import shutil
import sys

from mibench.cli import options, places
from mibench.core.errors import InputError

_EXAMPLES = """examples:
  mibench compare runs/first runs/second
  mibench compare runs                        (every run under a folder, or a sweep's jobs)
  mibench compare mlflow.experiment=mibench output_dir=comparison

It writes report.html, compare.csv, pairs.csv, compare.md, compare.tex and compare.json to output_dir, by default
a new folder under runs/."""
_NARROW_TABLES = (
    ("rank", "run", "accuracy", "95% interval", "AUC", "note"),
    ("run", "vs best", "effect size", "p", "seconds", "parameters"),
)


def main(argv: list[str]) -> int:
    parser = options.new_parser("compare", "Rank runs, with paired statistics over subjects.", _EXAMPLES)
    parser.add_argument(
        "words", nargs="+", metavar="RUN_DIR", help="a folder, mlflow.experiment=NAME or output_dir=DIR"
    )
    words = options.parse(parser, argv).words
    folders, settings = places.folders_and_settings(words, ("output_dir", "mlflow.experiment"))
    if not folders and "mlflow.experiment" not in settings:
        raise InputError("Name the runs to compare: their folders, or mlflow.experiment=NAME.")

    from mibench.cli import display
    from mibench.workflows.compare.comparing import compare

    with display.working():
        comparison = compare(
            folders,
            experiment=settings.get("mlflow.experiment"),
            output_dir=places.output_dir(settings),
            command=shlex.join(["mibench", "compare", *words]),
        )
    for board in comparison.boards:
        display.show(f"{board.title}\n", "bold")
        width = sum(3 + max(map(len, column)) for column in zip(board.table[0], *board.table[1], strict=True))
        is_narrow = sys.stdout.isatty() and shutil.get_terminal_size().columns < width
        for table in [board.columns(*names) for names in _NARROW_TABLES] if is_narrow else [board.table]:
            display.print_table(*table)
            display.show()
        for line in board.warnings:
            display.warn(line)
        display.show("".join(f"{note}\n" for note in board.notes))
    for line in comparison.result["warnings"]:
        display.warn(line)
    display.show(f"Results: {comparison.path} (report.html, compare.csv, pairs.csv, compare.md, compare.tex)")
    return 0
