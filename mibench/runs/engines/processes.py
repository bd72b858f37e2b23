"""Processes that each run one callable at a time, leave Ctrl-C to their parent, and never outlive it."""

import os
import pickle
import secrets
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Client, Listener
from typing import Any, Protocol

import loky
import psutil
from loky.backend.context import LokyContext

from mibench.core.errors import RunError, describe
from mibench.core.threads import SINGLE_THREAD_ENVIRONMENT, tune_process

Task = Callable[[], Any]
CAN_FORK = sys.platform == "linux"  # macOS's own libraries do not survive a fork
_MOMENT_SECONDS = 0.2
# loky would take torch and the mapped trials for a leak, and restart the process.
_ENVIRONMENT = SINGLE_THREAD_ENVIRONMENT | {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e15"}


class Died(Exception):
    """The process ended before it answered."""


class Process(Protocol):
    def run(self, task: Task) -> Any:
        """The task's result, or its exception. Raises `Died`."""

    def stop(self) -> None: ...


def attempt_elsewhere(task: Task) -> Any:
    """A task's result, or its exception with the traceback as a note, which would be lost on the way back."""
    try:
        return task()
    except BaseException as error:
        note = f"\nIn the worker:\n{''.join(traceback.format_exception(error))}"
        failure = error if isinstance(error, Exception) else RunError(f"A worker was stopped: {error!r}")
    try:
        failure = pickle.loads(pickle.dumps(failure))
    except Exception:
        failure = RunError(describe(failure))
    failure.add_note(note)
    return failure


def interruptibly(wait: Callable[[float], Any], timed_out: type[Exception]) -> Any:
    """Wait a moment at a time. On Windows, Ctrl-C does not end a wait for a lock."""
    while True:
        with suppress(timed_out):
            return wait(_MOMENT_SECONDS)


def _exit_after(parent: int) -> None:
    # On Windows an orphan keeps its parent's id, and a virtual environment puts a launcher in between.
    with suppress(psutil.Error):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_MOMENT_SECONDS)
    os._exit(1)


def _serve_parent(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tune_process()
    threading.Thread(target=_exit_after, args=(parent,), daemon=True).start()


class Spawned:
    """A new interpreter, which runs `prepare` at once. It is a pool of one, so that a death names its task."""

    _lock = threading.Lock()  # for all: loky's pools share state, and must not start side by side

    def __init__(self, prepare: Task, environment: dict[str, str] | None = None) -> None:
        with self._lock:
            self._pool: Any = loky.ProcessPoolExecutor(
                1,
                context=LokyContext(),  # by its name, it would be joblib's copy, which starts a helper of its own
                initializer=_serve_parent,
                initargs=(os.getpid(),),
                env=_ENVIRONMENT | (environment or {}),
            )
            self._pool.submit(prepare)

    def start(self, task: Task) -> Callable[[], Any]:
        """Queue a task. Returns a function that waits for its outcome, as `run` does."""
        try:
            with self._lock:
                future = self._pool.submit(attempt_elsewhere, task)
        except loky.BrokenProcessPool as error:
            (future := Future()).set_exception(error)
        return partial(_outcome, future)

    def run(self, task: Task) -> Any:
        return self.start(task)()

    def stop(self) -> None:
        with self._lock:
            self._pool.shutdown(kill_workers=True)


def _outcome(future: Future[Any]) -> Any:
    try:
        interruptibly(future.exception, TimeoutError)
        return future.result()
    except loky.BrokenProcessPool as error:
        raise Died from error


def _fork(key: bytes) -> tuple[int, str]:
    """Leave a copy of this process waiting for whoever has `key`. Returns its id and its local address."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # nobody waits for the copies
    parent, address = os.getpid(), f"\0mibench-{secrets.token_hex(16)}"
    with Listener(address, "AF_UNIX", authkey=key) as listener:
        if child := os.fork():
            return child, address
        try:
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            _serve_parent(parent)
            connection = listener.accept()
            listener.close()
            while True:
                connection.send(attempt_elsewhere(connection.recv()))
        finally:
            os._exit(1)


class Forked:
    """A copy of `original`, which starts in milliseconds and shares the memory of all that it has imported."""

    def __init__(self, original: Spawned) -> None:
        key = secrets.token_bytes(32)
        if isinstance(forked := original.run(partial(_fork, key)), Exception):
            raise forked
        try:
            self._process, self._connection = psutil.Process(forked[0]), Client(forked[1], "AF_UNIX", authkey=key)
        except (psutil.Error, OSError, EOFError) as error:
            raise Died from error

    def run(self, task: Task) -> Any:
        try:
            self._connection.send(task)
            # A child of its own may hold the connection open after its death.
            while not self._connection.poll(1):
                self._process.status()
            return self._connection.recv()
        except (psutil.Error, OSError, EOFError) as error:
            raise Died from error

    def stop(self) -> None:
        with suppress(psutil.Error):
            for process in (*self._process.children(recursive=True), self._process):
                with suppress(psutil.Error):
                    process.kill()


class Nursery:
    """Hands out processes that have run `prepare`. Where they can be forked, one process runs it for all."""

    def __init__(self, prepare: Task) -> None:
        self._prepare, self._lock, self._is_closed = prepare, threading.Lock(), False
        self._first: Spawned | None = None

    def warm_up(self) -> Spawned:
        with self._lock:
            if self._is_closed:
                raise Died
            self._first = self._first or Spawned(self._prepare)
            return self._first

    def take(self) -> Process:
        """Raises `Died` if it dies while it starts."""
        first = self.warm_up()
        if not CAN_FORK:
            return first if self._forget(first) else Spawned(self._prepare)
        try:
            return Forked(first)
        except Died:
            if self._forget(first):
                first.stop()
            raise

    def _forget(self, first: Spawned) -> bool:
        with self._lock:
            is_kept = self._first is first
            self._first = None if is_kept else self._first
            return is_kept

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            if self._first:
                self._first.stop()
