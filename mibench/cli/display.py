"""What commands print. Users' text is never read as markup or as terminal codes."""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from mibench.core import progress

Printer = Callable[..., None]
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_NUMERIC = re.compile(r"[-+<\d.,%e]*")


def as_text(text: object, style: str = "") -> Text:
    return Text(_CONTROL.sub("\N{REPLACEMENT CHARACTER}", str(text)), style=style)


def _console() -> Console:
    # A file or pipe has no width to wrap a table to.
    return Console(highlight=False, width=None if sys.stdout.isatty() else 400)


def show(text: object = "", style: str = "") -> None:
    _console().print(as_text(text, style), soft_wrap=True)


def warn(text: object) -> None:
    show(text, "bold red" if str(text).startswith(("INVALID", "LEAKY")) else "yellow")


def print_table(header: Sequence[object], rows: Sequence[Sequence[object]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for index, name in enumerate(header):
        is_numeric = all(_NUMERIC.fullmatch(str(row[index])) for row in rows)
        table.add_column(as_text(name), justify="right" if is_numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(as_text, row))
    _console().print(table)


class _Bar(progress.Listener):
    def __init__(self, bar: Progress) -> None:
        self._bar, self._task = bar, bar.add_task("Starting", total=None)
        self._last_stage = ""

    def status(self, text: str, done: float, total: float | None) -> None:
        self._bar.update(
            self._task, description=as_text(text).plain, completed=min(done, 0.999 * (total or 0)), total=total or 1
        )
        stage = text.partition(":")[0]
        if self._bar.disable and stage != self._last_stage:  # a log gets one line per stage
            self._bar.console.print(as_text(f"{stage} ..."), soft_wrap=True)
        self._last_stage = stage

    def say(self, text: str) -> None:
        self._bar.console.print(as_text(text), soft_wrap=True)


@contextmanager
def working() -> Iterator[Callable[[Printer], Printer]]:
    """Show one progress line, on standard error, while the block runs. Yields a decorator for what prints meanwhile."""
    console = Console(stderr=True, highlight=False)
    columns = (SpinnerColumn(), TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn())
    bar = Progress(
        *columns,
        TimeElapsedColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
        refresh_per_second=4,
    )

    @contextmanager
    def switched(is_on: bool) -> Iterator[None]:
        before, after = (bar.start, bar.stop) if is_on else (bar.stop, bar.start)
        if not bar.disable:
            before()
        try:
            yield
        finally:
            if not bar.disable:
                after()

    with switched(is_on=True), progress.listen(_Bar(bar)):
        yield switched(is_on=False)
