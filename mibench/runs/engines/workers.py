"""Shares tasks out among local workers."""

import queue
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from mibench.core.errors import RunError
from mibench.runs.engines.processes import Died, Nursery, Process, Task, interruptibly

Outcomes = Generator[tuple[int, Any], None, None]  # a task's position, and its result or its exception
_SKIPPED = object()
_POLL_SECONDS = 0.05


def attempt(task: Task) -> Any:
    try:
        return task()
    except Exception as error:
        return error


class _Worker:
    """A process, replaced if it dies."""

    def __init__(self, nursery: Nursery) -> None:
        self._nursery, self._is_stopped = nursery, False
        self._process: Process | None = None

    def process(self) -> Process:
        self._process = process = self._process or self._nursery.take()
        if self._is_stopped:  # perhaps while it started
            process.stop()
            raise Died
        return process

    def run(self, task: Task) -> Any:
        for _ in range(2):
            try:
                return self.process().run(task)
            except Died:
                if self._is_stopped:
                    break
                self._process = None
        return RunError("A worker process died twice on the same fold: it crashed, or ran out of memory (try jobs=1).")

    def stop(self) -> None:
        self._is_stopped = True
        if process := self._process:
            process.stop()


class Dealer:
    """Deals tasks to workers from threads, so that they stay busy while the caller writes results."""

    def __init__(self, tasks: Sequence[Task], is_wanted: Callable[[int], bool], nursery: Nursery) -> None:
        self._tasks, self._is_wanted, self._nursery = tasks, is_wanted, nursery
        self._waiting, self._changed = deque(range(len(tasks))), threading.Condition()
        self._done = queue.SimpleQueue[tuple[int, Any]]()
        self._workers: list[_Worker] = []
        self._dealt_at: list[float] = []

    def hire(self, count: int, for_seconds: float = 0) -> None:
        """Start workers, once the waiting tasks look like taking `for_seconds`."""
        for _ in range(count):
            self._start(self._feed, for_seconds)

    def hire_for_last_round(self, count: int, end: int) -> None:
        """Have the `count` tasks before `end` share the cores with earlier ones. Alone, they would leave some idle."""
        for _ in range(count):
            self._start(self._feed_once, len(self._tasks) - end + count)

    def _start(self, feed: Callable[..., None], argument: float) -> None:
        self._workers.append(worker := _Worker(self._nursery))
        threading.Thread(target=feed, args=(worker, argument), daemon=True).start()

    def _backlog_seconds(self) -> float:
        """The first task also pays for imports, so it sets no pace. While it lasts, half its time stands in."""
        now, times = time.monotonic(), self._dealt_at[:]
        if len(times) < 2:
            return (now - times[0]) / 2 if times else 0
        return (now - times[1]) / (len(times) - 1) * len(self._waiting)

    def _is_needed(self, worker: _Worker) -> bool:
        if self._waiting:
            with suppress(Exception):  # it takes no task until it is ready, and the first one reports a fault
                worker.process()
        return bool(self._waiting)

    def _feed(self, worker: _Worker, for_seconds: float) -> None:
        while self._waiting and self._backlog_seconds() < for_seconds:
            time.sleep(_POLL_SECONDS)
        if self._is_needed(worker):
            while self._do_next(worker.run):
                pass

    def _feed_once(self, worker: _Worker, when_left: int) -> None:
        with self._changed:
            self._changed.wait_for(lambda: len(self._waiting) <= when_left)
        if self._is_needed(worker):
            self._do_next(worker.run)
        worker.stop()

    def _do_next(self, run: Callable[[Task], Any]) -> bool:
        with self._changed:
            if not self._waiting:
                return False
            index = self._waiting.popleft()
            self._dealt_at.append(time.monotonic())
            self._changed.notify_all()
        self._done.put((index, attempt(partial(run, self._tasks[index])) if self._is_wanted(index) else _SKIPPED))
        return True

    def outcomes(self, *, joins_in: bool) -> Outcomes:
        """With `joins_in`, this process does tasks too, whenever no outcome is waiting."""
        for _ in self._tasks:
            if joins_in and self._done.empty():
                self._do_next(attempt)
            index, outcome = interruptibly(partial(self._done.get, True), queue.Empty)
            if outcome is not _SKIPPED:
                yield index, outcome

    def stop(self) -> None:
        with self._changed:
            self._waiting.clear()
            self._changed.notify_all()
        for worker in self._workers:
            worker.stop()
