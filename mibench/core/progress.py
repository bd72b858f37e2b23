"""How library code reports progress without printing. Commands install a display with `listen`."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager


class Listener:
    """Hears about work as it goes. This one serves Python callers: it logs what is said, and ignores the stages."""

    def status(self, text: str, done: float, total: float | None) -> None:
        """The current stage, and how much of it is done."""

    def say(self, text: str) -> None:
        """A line that the user should see now."""
        logging.getLogger("mibench").warning(text)


_listeners = [Listener()]


@contextmanager
def listen(listener: Listener) -> Iterator[None]:
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def status(text: str, done: float = 0, total: float | None = None) -> None:
    _listeners[-1].status(text, done, total)


def say(text: str) -> None:
    _listeners[-1].say(text)
