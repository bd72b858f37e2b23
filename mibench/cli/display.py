"""Prints text, tables and progress. Text from users is never interpreted as markup or as terminal control codes."""

import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console, RenderableType
from rich.progress import BarColumn, Progress, SpinnerColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from mibench.core import progress
from mibench.core.errors import printable

Printer = Callable[..., None]
_NUMERIC = re.compile(r"[-+<\d.,%e]*")


def as_text(text: object, style: str = "") -> Text:
    """Return plain text for rich to print, with its control characters replaced."""
    return Text(printable(text), style=style)


def _console() -> Console:
    # A file or a pipe has no width of its own, so a large one keeps tables from being wrapped.
    return Console(highlight=False, width=None if sys.stdout.isatty() else 400)


def show(text: object = "", style: str = "") -> None:
    _console().print(as_text(text, style), soft_wrap=True)


def warn(text: object) -> None:
    """Print a warning in yellow, or in red if it says that a score is invalid."""
    show(text, "bold red" if str(text).startswith(("INVALID", "LEAKY")) else "yellow")


def print_table(header: Sequence[object], rows: Sequence[Sequence[object]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for index, name in enumerate(header):
        is_numeric = all(_NUMERIC.fullmatch(str(row[index])) for row in rows)
        table.add_column(as_text(name), justify="right" if is_numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(as_text, row))
    _console().print(table)


class _ProgressConsole(Console):
    def on_broken_pipe(self) -> None:
        """Go on without progress reports when their reader has gone, as in `2>&1 | head -1`. rich would exit."""
        self.quiet = True
        os.dup2(os.open(os.devnull, os.O_WRONLY), self.file.fileno())


class _Bar(Progress):
    """A progress bar with lines of text below it."""

    lines: Sequence[str] = ()

    def get_renderables(self) -> Iterator[RenderableType]:
        yield from super().get_renderables()
        yield from (as_text(f"  {line}", "dim") for line in self.lines)


class _ProgressListener(progress.Listener):
    """Shows the package's progress reports in a rich progress bar, and prints its messages above the bar."""

    def __init__(self, bar: _Bar) -> None:
        self._bar, self._task = bar, bar.add_task("Starting", total=None)
        self._last_stage = ""

    def status(self, text: str, done: float, total: float | None) -> None:
        self._bar.update(
            self._task, description=as_text(text).plain, completed=min(done, 0.999 * (total or 0)), total=total or 1
        )
        stage = text.partition(":")[0]
        if self._bar.disable and stage != self._last_stage:  # Without a terminal, each stage prints one line.
            self._bar.console.print(as_text(f"{stage} ..."), soft_wrap=True)
        self._last_stage = stage

    def epochs(self, lines: Sequence[str], *, is_log_due: bool) -> None:
        self._bar.lines = lines
        if self._bar.disable and is_log_due:
            self.say("\n".join(lines))

    def say(self, text: str) -> None:
        self._bar.console.print(as_text(text), soft_wrap=True)


@contextmanager
def working() -> Iterator[Callable[[Printer], Printer]]:
    """Show a progress bar on standard error while the block runs.

    Yield a decorator for functions that print during the block. It hides the bar while such a function runs.
    """
    console = _ProgressConsole(stderr=True, highlight=False)
    columns = (SpinnerColumn(), TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn())
    bar = _Bar(
        *columns,
        TimeElapsedColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
        refresh_per_second=4,
    )

    @contextmanager
    def showing_bar(is_shown: bool) -> Iterator[None]:
        before, after = (bar.start, bar.stop) if is_shown else (bar.stop, bar.start)
        if not bar.disable:
            before()
        try:
            yield
        finally:
            if not bar.disable:
                after()

    with showing_bar(is_shown=True), progress.listen(_ProgressListener(bar)):
        yield showing_bar(is_shown=False)
