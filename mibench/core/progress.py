"""Lets library code report progress without printing. Commands install a display with `listen`."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from mibench.core.errors import printable


class Listener:
    """Receives progress reports. This default is for Python callers: it logs messages and ignores the status."""

    def status(self, text: str, done: float, total: float | None) -> None:
        """Show the current stage, and how much of it is done."""

    def epochs(self, lines: Sequence[str], *, is_log_due: bool) -> None:
        """Show how far each running network has trained. It is called several times a second, from another thread.

        A listener that cannot replace its earlier lines writes them only if `is_log_due`.
        """
        if is_log_due:
            logging.getLogger("mibench").info("\n".join(lines))

    def say(self, text: str) -> None:
        """Show a message that the user should see at once."""
        logging.getLogger("mibench").warning(printable(text))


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


def epochs(lines: Sequence[str], *, is_log_due: bool = False) -> None:
    _listeners[-1].epochs(lines, is_log_due=is_log_due)


def say(text: str) -> None:
    _listeners[-1].say(text)
