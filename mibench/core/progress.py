"""Lets library code report progress without printing. Commands install a display with `listen`."""

import logging
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

_SECONDS_BETWEEN_EPOCH_LINES = 30


class Listener:
    """Receives progress reports. This default is for Python callers: it logs messages and ignores the status."""

    _next_epochs_time = 0.0

    def status(self, text: str, done: float, total: float | None) -> None:
        """Show the current stage, and how much of it is done."""

    def epochs(self, lines: Sequence[str]) -> None:
        """Show how far each running network has trained. It is called several times a second, from another thread."""
        if lines and time.monotonic() >= self._next_epochs_time:
            self._next_epochs_time = time.monotonic() + _SECONDS_BETWEEN_EPOCH_LINES
            self.log("\n".join(lines))

    def log(self, text: str) -> None:
        """Record a line of progress where it cannot be replaced by the next one."""
        logging.getLogger("mibench").info(text)

    def say(self, text: str) -> None:
        """Show a message that the user should see at once."""
        logging.getLogger("mibench").warning(text)


_listeners = [Listener()]


@contextmanager
def listen(listener: Listener) -> Iterator[None]:
    """Send all progress reports to `listener` while the block runs."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def status(text: str, done: float = 0, total: float | None = None) -> None:
    _listeners[-1].status(text, done, total)


def epochs(lines: Sequence[str]) -> None:
    _listeners[-1].epochs(lines)


def say(text: str) -> None:
    _listeners[-1].say(text)
