"""Lets library code report progress without printing. Commands install a display with `listen`."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager


class Listener:
    """Receives progress reports. This default is for Python callers: it logs messages and ignores the status."""

    def status(self, text: str, done: float, total: float | None) -> None:
        """Show the current stage, and how much of it is done."""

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


def say(text: str) -> None:
    _listeners[-1].say(text)
