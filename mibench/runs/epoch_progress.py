"""Follows the epochs of the networks that are training, in this process, in workers or on other nodes.

Each fit appends a line per epoch to a file in the cache, which every node shares. A thread here reads those files.
"""

import json
import shutil
import threading
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from statistics import fmean
from typing import Any

from mibench.core import progress
from mibench.core.cache import Cache

_POLL_SECONDS = 0.25
_SECONDS_BEFORE_FIRST_LOG, _SECONDS_BETWEEN_LOGS = 3, 30
Line = dict[str, Any]  # What `Outputs.report` wrote.
OnLines = Callable[[int, list[Line]], None]


class EpochProgress:
    """The progress of several fits. `labels` names each one, as in "Fold 2".

    `on_lines` is called with the position and the new lines of each running fit, whenever its file is read.
    """

    def __init__(self, folder: Path, labels: Sequence[str], on_lines: OnLines | None = None) -> None:
        self._folder, self._labels, self._on_lines = folder, labels, on_lines
        self._lock = threading.Lock()
        self._bytes_read: dict[int, int] = {}
        self._last_epochs: dict[int, Line] = {}
        self._finished: set[int] = set()
        self._epochs_of_finished: list[int] = []
        self._began: float | None = None
        self._next_log_time: float | None = None

    def file(self, position: int) -> Path:
        return self._folder / str(position)

    def _read(self, position: int) -> None:
        lines, start = list[Line](), self._bytes_read.get(position, 0)
        with suppress(OSError), self.file(position).open("rb") as file:
            file.seek(start)
            complete = file.read().rpartition(b"\n")[0]  # What follows the last line break is still being written.
            self._bytes_read[position] = start + len(complete)
            for text in complete.splitlines():
                with suppress(ValueError):  # A worker that died may have left half a line.
                    lines.append(json.loads(text))
        if epochs := [line for line in lines if "epoch" in line]:
            self._last_epochs[position] = epochs[-1]
        if self._on_lines:
            self._on_lines(position, lines)

    def finish(self, position: int) -> None:
        with self._lock:
            self._read(position)
            if last := self._last_epochs.pop(position, None):
                self._epochs_of_finished.append(last["epoch"])
            self._finished.add(position)
        with suppress(OSError):
            self.file(position).unlink()

    def show(self) -> None:
        """Report each fit that has ended an epoch and is still running, and the time left for all fits."""
        with self._lock:
            for position in {int(path.name) for path in self._folder.glob("[0-9]*")} - self._finished:
                self._read(position)
            running = dict(sorted(self._last_epochs.items()))
        if not running:
            return progress.epochs([])
        now = time.monotonic()
        self._began = self._began or now - max(last["seconds"] for last in running.values())
        self._next_log_time = self._next_log_time or now + _SECONDS_BEFORE_FIRST_LOG
        if is_log_due := now >= self._next_log_time:
            self._next_log_time = now + _SECONDS_BETWEEN_LOGS
        lines = [_describe(self._labels[position], last) for position, last in running.items()]
        progress.epochs([*lines, self._time_left(list(running.values()), now - self._began)], is_log_due=is_log_due)

    def _time_left(self, running: list[Line], seconds_so_far: float) -> str:
        """Estimate it from the share of the work that is done. Until a fit has ended, all epochs are expected."""
        usual = fmean(self._epochs_of_finished) if self._epochs_of_finished else None
        shares = (min(0.99, last["epoch"] / (usual or last["max_epochs"])) for last in running)
        done = len(self._epochs_of_finished) + sum(shares)
        left = len(self._labels) - len(self._finished) + len(self._epochs_of_finished) - done
        minutes, seconds = divmod(round(seconds_so_far * max(left, 0) / done), 60)
        amount = f"{minutes} min {seconds} s" if minutes else f"{seconds} s"
        return f"About {amount} left{'' if usual else ', or less if training stops early'}."


def _describe(label: str, last: Line) -> str:
    names = {"train_loss": "loss", "validation_loss": "validation loss", "validation_accuracy": "validation accuracy"}
    values = "".join(f", {name} {last['values'][key]:.3f}" for key, name in names.items() if key in last["values"])
    part = f" ({last['part']})" if last["part"] else ""
    return f"{label}{part}: epoch {last['epoch']}/{max(last['epoch'], last['max_epochs'])}{values}"


@contextmanager
def following_epochs(cache: Cache, labels: Sequence[str], on_lines: OnLines | None = None) -> Iterator[EpochProgress]:
    """Report the progress of the fits while the block runs."""
    folder, is_over = cache.root.parent / "progress" / uuid.uuid4().hex, threading.Event()
    followed = EpochProgress(folder, labels, on_lines)

    def follow() -> None:
        while not is_over.wait(_POLL_SECONDS):
            followed.show()

    with suppress(OSError):
        folder.mkdir(parents=True)
    (thread := threading.Thread(target=follow, daemon=True)).start()
    try:
        yield followed
    finally:
        is_over.set()
        thread.join()
        progress.epochs([])
        shutil.rmtree(folder, ignore_errors=True)
