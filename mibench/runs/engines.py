"""Where folds run: in this process, in local workers, or on a Ray cluster."""

import functools
import gc
import os
import queue
import signal
import threading
import time
import traceback
from collections.abc import Callable, Generator, Sequence
from typing import Any

import loky

from mibench.config.schema import Config
from mibench.core.errors import InputError, RunError, import_extra
from mibench.core.threads import GC_THRESHOLD, SINGLE_THREAD_ENVIRONMENT

Task = Callable[[], Any]
Outcomes = Generator[tuple[int, Any], None, None]  # a task's position, and its result or its exception
_BYTES_PER_WORKER = 2**30
_WORKER_ENVIRONMENT = SINGLE_THREAD_ENVIRONMENT | {
    # glibc otherwise returns each large tensor to the kernel and faults it in again on the next step.
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(2**27),
    # loky would take torch and the mapped trials for a leak, and restart the worker.
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e15",
}


def worker_count(config: Config) -> int:
    if config.jobs != "auto":
        return config.jobs
    count = loky.cpu_count() // config.threads
    if hasattr(os, "sysconf"):
        count = min(count, os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // _BYTES_PER_WORKER)
    return max(1, count)


def execute(
    tasks: Sequence[Task], config: Config, is_wanted: Callable[[int], bool], meanwhile: Callable[[], None]
) -> Outcomes:
    """Yield outcomes as they come. Tasks no longer wanted are skipped; `meanwhile` runs while workers start."""
    if not tasks:
        return
    if config.engine == "ray":
        yield from _on_ray(tasks, config.threads, meanwhile)
    elif (count := min(worker_count(config), len(tasks))) > 1:
        yield from _in_workers(tasks, count, is_wanted, meanwhile)
    else:
        yield from ((index, _attempt(task)) for index, task in enumerate(tasks) if is_wanted(index))


def _attempt(task: Task) -> Any:
    try:
        return task()
    except Exception as error:
        return error


def _attempt_remotely(task: Task) -> Any:
    """Attempt a task in another process. An error's traceback would be lost on the way back, so it goes as a note."""
    if isinstance(outcome := _attempt(task), Exception):
        outcome.add_note(f"\nOn the node:\n{''.join(traceback.format_exception(outcome))}")
    return outcome


def _serve_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent, and never outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(GC_THRESHOLD)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


class _Worker:
    """A pool of one process, so that a death takes down one task and names it."""

    _lock = threading.Lock()  # for all workers: loky's pools share state, and must not start side by side

    def __init__(self) -> None:
        self._is_stopped = False
        self._start()

    def _start(self) -> None:
        with self._lock:
            if not self._is_stopped:
                self._pool: Any = loky.ProcessPoolExecutor(
                    1, initializer=_serve_parent, initargs=(os.getpid(),), env=_WORKER_ENVIRONMENT
                )
                self._pool.submit(int)  # the process starts with its first task

    def run(self, task: Task) -> Any:
        for _ in range(2):
            try:
                with self._lock:
                    future = self._pool.submit(task)
                return future.result()
            except loky.BrokenProcessPool:
                self._start()
            except BaseException as error:
                return error if isinstance(error, Exception) else RunError(f"A worker was stopped: {error!r}")
        return RunError("A worker process died twice on the same fold: it crashed, or ran out of memory (try jobs=1).")

    def stop(self) -> None:
        with self._lock:
            self._is_stopped = True
            self._pool.shutdown(kill_workers=True)


def _in_workers(
    tasks: Sequence[Task], count: int, is_wanted: Callable[[int], bool], meanwhile: Callable[[], None]
) -> Outcomes:
    waiting, done = iter(range(len(tasks))), queue.SimpleQueue[tuple[int, Any] | None]()
    workers: list[_Worker] = []

    def feed(worker: _Worker) -> None:
        try:
            for index in waiting:
                if is_wanted(index):
                    done.put((index, _attempt(functools.partial(worker.run, tasks[index]))))
        finally:
            done.put(None)

    try:
        workers.extend(_Worker() for _ in range(count))
        # Threads hand out the tasks, so that workers stay busy while the caller writes results.
        for worker in workers:
            threading.Thread(target=feed, args=(worker,), daemon=True).start()
        meanwhile()
        for _ in workers:
            yield from iter(done.get, None)
    finally:
        for worker in workers:
            worker.stop()


def _on_ray(tasks: Sequence[Task], threads: int, meanwhile: Callable[[], None]) -> Outcomes:
    os.environ["RAY_USAGE_STATS_ENABLED"] = "0"
    ray = import_extra("ray", extra="ray", purpose="engine=ray")
    is_ours = not ray.is_initialized()
    if is_ours:
        # No cluster is started here: a Ray head probes cloud metadata addresses even with its statistics off.
        try:
            ray.init(os.environ.get("RAY_ADDRESS") or "auto", logging_level="ERROR", log_to_driver=False)
        except (ConnectionError, ray.exceptions.RayError) as error:
            raise InputError(
                f"engine=ray cannot join a Ray cluster ({' '.join(str(error).split())[:300]}). "
                "Start one with `ray start --head`, or set RAY_ADDRESS, or use engine=local."
            ) from error
    # Ray runs a task again if its node dies; an exception is a result, and is not retried.
    remote = ray.remote(num_cpus=threads, max_retries=3)(_attempt_remotely)
    pending = {remote.remote(task): index for index, task in enumerate(tasks)}
    try:
        meanwhile()
        while pending:
            (ready,), _ = ray.wait(list(pending))
            try:
                outcome = ray.get(ready)
            except ray.exceptions.RayError as error:
                outcome = RunError(f"Ray could not finish a fold: {error}")
            yield pending.pop(ready), outcome
    finally:
        for reference in pending:
            ray.cancel(reference, force=True)
        if is_ours:
            ray.shutdown()
