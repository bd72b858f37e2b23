"""A pool of local worker processes, which take tasks from one queue."""

import queue
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from mibench.core.errors import RunError
from mibench.runs.engines.processes import Process, ProcessDied, ProcessFactory, Task, interruptibly

# Each item is a task's position with its result or its exception.
TaskOutcomes = Generator[tuple[int, Any], None, None]
_SKIPPED = object()
_POLL_SECONDS = 0.05


def attempt(task: Task) -> Any:
    try:
        return task()
    except Exception as error:
        return error


class _Worker:
    """A worker process. If it dies, it is replaced and the task is tried once more."""

    def __init__(self, factory: ProcessFactory) -> None:
        self._factory, self._is_stopped = factory, False
        self._process: Process | None = None

    def process(self) -> Process:
        self._process = process = self._process or self._factory.create()
        if self._is_stopped:  # `stop` may have been called while the process was starting.
            process.stop()
            raise ProcessDied
        return process

    def run(self, task: Task) -> Any:
        for _ in range(2):
            try:
                return self.process().run(task)
            except ProcessDied:
                if self._is_stopped:
                    break
                self._process = None
        return RunError("A worker process died twice on the same fold: it crashed, or ran out of memory (try jobs=1).")

    def stop(self) -> None:
        self._is_stopped = True
        if process := self._process:
            process.stop()


class WorkerPool:
    """Runs tasks in workers. A thread feeds each worker, so that they stay busy while the caller writes results."""

    def __init__(self, tasks: Sequence[Task], is_wanted: Callable[[int], bool], factory: ProcessFactory) -> None:
        self._tasks, self._is_wanted, self._factory = tasks, is_wanted, factory
        self._waiting, self._changed = deque(range(len(tasks))), threading.Condition()
        self._done = queue.SimpleQueue[tuple[int, Any]]()
        self._workers: list[_Worker] = []
        self._start_times: list[float] = []

    def add_workers(self, count: int, min_backlog_seconds: float = 0) -> None:
        """Start workers. They start only once the waiting tasks are expected to take `min_backlog_seconds`.

        A worker that comes too late to help only takes a core for its imports. On two cores, not starting it saves 14%
        of the time of `run model=csp_lda` on 20 subjects of EEGMMI.
        """
        for _ in range(count):
            self._start(self._feed, min_backlog_seconds)

    def add_workers_for_last_round(self, count: int, end: int) -> None:
        """Start `count` extra workers for one task each, when only `count` of the tasks before `end` still wait.

        These tasks then share the cores with the ones before them. In a round of their own, they would leave cores
        idle. With five folds on two cores, this saves 10% of the time of `run model=convnet_luelm` on 20 subjects of
        EEGMMI.
        """
        for _ in range(count):
            self._start(self._feed_once, len(self._tasks) - end + count)

    def _start(self, feed: Callable[..., None], argument: float) -> None:
        self._workers.append(worker := _Worker(self._factory))
        threading.Thread(target=feed, args=(worker, argument), daemon=True).start()

    def _backlog_seconds(self) -> float:
        """Estimate how long the waiting tasks will take, from the mean time of the tasks so far.

        The first task is left out of that mean, because it includes imports. While it is still running, the estimate
        is half of the time that it has taken.
        """
        now, times = time.monotonic(), self._start_times[:]
        if len(times) < 2:
            return (now - times[0]) / 2 if times else 0
        return (now - times[1]) / (len(times) - 1) * len(self._waiting)

    def _is_needed(self, worker: _Worker) -> bool:
        if self._waiting:
            # A worker takes no task before its process is ready. If it cannot start, its first task reports that.
            with suppress(Exception):
                worker.process()
        return bool(self._waiting)

    def _feed(self, worker: _Worker, min_backlog_seconds: float) -> None:
        while self._waiting and self._backlog_seconds() < min_backlog_seconds:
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
            self._start_times.append(time.monotonic())
            self._changed.notify_all()
        self._done.put((index, attempt(partial(run, self._tasks[index])) if self._is_wanted(index) else _SKIPPED))
        return True

    def outcomes(self, *, also_in_this_process: bool) -> TaskOutcomes:
        """Yield outcomes as they arrive. With `also_in_this_process`, run a task here whenever none has arrived."""
        for _ in self._tasks:
            if also_in_this_process and self._done.empty():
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
