"""Draws the probability bars of `mibench live` on standard error. Without a terminal, only messages are written."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table

from mibench.cli.display import as_text
from mibench.core import progress
from mibench.core.errors import listing
from mibench.deployment.live.session import BEHIND_SECONDS, DecisionReport
from mibench.deployment.stream.trigger import DecisionSettings

_REFRESHES_PER_SECOND = 8
_STALE_SECONDS = 1.0


class _Panel(progress.Listener):
    """Shows the latest decision's probabilities, the signal quality, the lag and the last command."""

    def __init__(self, console: Console, settings: DecisionSettings) -> None:
        self._console, self._settings = console, settings
        self._report: DecisionReport | None = None
        self._command, self._shown_at = "none yet", 0.0

    def say(self, text: str) -> None:
        self._console.print(as_text(text), soft_wrap=True)

    def show(self, report: DecisionReport) -> None:
        self._report, self._shown_at = report, time.monotonic()
        if report.decision.command:
            self._command = f"{report.decision.command} at {report.decision.time:.1f} s"

    def __rich__(self) -> RenderableType:
        report, age = self._report, time.monotonic() - self._shown_at
        if report is None:
            return as_text("Waiting for the signal. Ctrl-C stops.", "dim")
        if age > _STALE_SECONDS + self._settings.step:  # Old bars would be mistaken for current ones.
            return as_text(f"No decision for {age:.0f} s. Ctrl-C stops.", "bold red")
        decision, quality, bars = report.decision, report.quality, Table.grid(padding=(0, 1))
        rows = [
            (name, p, "green" if p >= self._settings.threshold else "blue")
            for name, p in decision.probabilities.items()
        ]
        if decision.idle is not None:
            rows.append(("(at rest)", decision.idle, "white"))
        for name, probability, colour in rows:
            bars.add_row(
                as_text(name),
                ProgressBar(1, probability, 40, complete_style=colour, finished_style=colour),
                f"{probability:.2f}",
            )
        signal = as_text("Signal: being measured", "dim")
        if quality:
            faults = listing((f"{name} {why}" for name, why in quality.bad.items()), 6) or "all electrodes good"
            signal = as_text(f"Signal: {quality.microvolts:.0f} µV, {faults}", "red" if quality.bad else "green")
        status = f"{decision.time:.1f} s   lag {1000 * report.lag:.0f} ms   last command: {self._command}"
        return Group(bars, signal, as_text(status, "bold red" if report.lag > BEHIND_SECONDS else ""))


@contextmanager
def panel(settings: DecisionSettings) -> Iterator[Callable[[DecisionReport], None]]:
    """Show the panel while the block runs, and yield the function that updates it with a decision."""
    console = Console(stderr=True, highlight=False)
    shown = _Panel(console, settings)
    live = Live(shown, console=console, refresh_per_second=_REFRESHES_PER_SECOND, transient=True, redirect_stdout=False)
    with progress.listen(shown), live if console.is_terminal else nullcontext():
        yield shown.show
