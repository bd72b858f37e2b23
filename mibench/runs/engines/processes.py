"""Worker processes. Each runs one task at a time, ignores Ctrl-C, and exits when its parent does."""

import gc
import importlib
import os
import pickle
import secrets
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Sequence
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
from mibench.core.tracebacks import keep_frames, users_frames

Task = Callable[[], Any]
CAN_FORK = sys.platform == "linux"  # The system libraries of macOS are not safe to use after a fork.
_POLL_SECONDS = 0.2
# Without this limit, loky would mistake torch and the memory-mapped trials for a leak, and restart the process.
_ENVIRONMENT = SINGLE_THREAD_ENVIRONMENT | {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e15"}


class ProcessDied(Exception):
    """The process ended before it returned a result."""


class Process(Protocol):
    def run(self, task: Task) -> Any:
        """Return the task's result or its exception. Raises `ProcessDied`."""

    def stop(self) -> None: ...


def attempt_in_worker(task: Task) -> Any:
    """Return the task's result or its exception. The traceback is added as a note, because pickling drops it."""
    try:
        return task()
    except BaseException as error:
        note = f"\nIn the worker:\n{''.join(traceback.format_exception(error))}"
        failure = error if isinstance(error, Exception) else RunError(f"A worker was stopped: {error!r}")
        frames = users_frames(error)
    try:
        failure = pickle.loads(pickle.dumps(failure))
    except Exception:
        failure = RunError(describe(failure))
    failure.add_note(note)
    keep_frames(failure, frames)
    return failure


def interruptibly(wait: Callable[[float], Any], timed_out: type[Exception]) -> Any:
    """Call `wait` with a short timeout until it returns. On Windows, Ctrl-C cannot interrupt one long wait."""
    while True:
        with suppress(timed_out):
            return wait(_POLL_SECONDS)


def _exit_after(parent: int) -> None:
    # `os.getppid` would not do. On Windows it does not change when the parent dies, and in a virtual environment it
    # names a launcher that stands between the two processes.
    with suppress(psutil.Error):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_POLL_SECONDS)
    os._exit(1)


def _set_up_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tune_process()
    threading.Thread(target=_exit_after, args=(parent,), daemon=True).start()


def _import_modules(modules: Sequence[str]) -> None:
    gc.disable()
    for module in modules:
        with suppress(Exception):  # The task that needs the module will report why it cannot be imported.
            importlib.import_module(module)
    # A garbage collection over these modules takes 0.1 s, and makes a forked process copy their memory pages.
    gc.freeze()
    gc.enable()


class SpawnedProcess:
    """A new Python interpreter that starts importing `modules` at once.

    Each has a loky pool of its own with one worker. So if the process dies, it is clear which task it was running.
    """

    _lock = threading.Lock()  # loky's pools share state, so no two of them may start at the same time.

    def __init__(self, modules: Sequence[str], environment: dict[str, str] | None = None) -> None:
        with self._lock:
            self._pool: Any = loky.ProcessPoolExecutor(
                1,
                # The name "loky" would select joblib's copy of loky, which starts a further process.
                context=LokyContext(),
                initializer=_set_up_worker,
                initargs=(os.getpid(),),
                env=_ENVIRONMENT | (environment or {}),
            )
            self._pool.submit(_import_modules, modules)

    def start(self, task: Task) -> Callable[[], Any]:
        """Queue a task, and return a function that waits for its outcome, as `run` does."""
        try:
            with self._lock:
                future = self._pool.submit(attempt_in_worker, task)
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
        raise ProcessDied from error


def _fork(key: bytes) -> tuple[int, str]:
    """Fork a worker that serves the client who has `key`. Return its process id and the address of its socket."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # Nothing waits for the children, so they must not stay as zombies.
    parent, address = os.getpid(), f"\0mibench-{secrets.token_hex(16)}"
    with Listener(address, "AF_UNIX", authkey=key) as listener:
        if child := os.fork():
            return child, address
        try:
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            _set_up_worker(parent)
            connection = listener.accept()
            listener.close()
            while True:
                connection.send(attempt_in_worker(connection.recv()))
        finally:
            os._exit(1)


class ForkedProcess:
    """A fork of `original`. It starts in milliseconds, and shares the memory of the imported modules."""

    def __init__(self, original: SpawnedProcess) -> None:
        key = secrets.token_bytes(32)
        if isinstance(forked := original.run(partial(_fork, key)), Exception):
            raise forked
        try:
            self._process, self._connection = psutil.Process(forked[0]), Client(forked[1], "AF_UNIX", authkey=key)
        except (psutil.Error, OSError, EOFError) as error:
            raise ProcessDied from error

    def run(self, task: Task) -> Any:
        try:
            self._connection.send(task)
            # If the worker dies, a process that it started may keep the connection open. So its status is checked too.
            while not self._connection.poll(1):
                self._process.status()
            return self._connection.recv()
        except (psutil.Error, OSError, EOFError) as error:
            raise ProcessDied from error

    def stop(self) -> None:
        with suppress(psutil.Error):
            for process in (*self._process.children(recursive=True), self._process):
                with suppress(psutil.Error):
                    process.kill()


class ProcessFactory:
    """Creates processes that have imported `modules`.

    On Linux, one process imports them and the workers are forked from it. Elsewhere, each worker imports them itself.
    """

    def __init__(self, modules: Sequence[str]) -> None:
        self._modules, self._lock, self._is_closed = modules, threading.Lock(), False
        self._first: SpawnedProcess | None = None

    def start_first(self) -> SpawnedProcess:
        """Start the first process, unless it is running already, and return it."""
        with self._lock:
            if self._is_closed:
                raise ProcessDied
            self._first = self._first or SpawnedProcess(self._modules)
            return self._first

    def create(self) -> Process:
        """Return a process for the caller's use alone. Raises `ProcessDied` if it dies while it starts."""
        first = self.start_first()
        if not CAN_FORK:
            return first if self._release(first) else SpawnedProcess(self._modules)
        try:
            return ForkedProcess(first)
        except ProcessDied:
            if self._release(first):
                first.stop()
            raise

    def _release(self, first: SpawnedProcess) -> bool:
        """Give up the first process to the caller. Return False if another thread has already taken it."""
        with self._lock:
            is_available = self._first is first
            self._first = None if is_available else self._first
            return is_available

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            if self._first:
                self._first.stop()
