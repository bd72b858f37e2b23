"""Sends a command's entries to MLflow in the background. The folder has everything, so they can also be sent later."""

import functools
import sys
import threading
import time
from pathlib import Path
from types import TracebackType
from typing import Self

from msgspec.structs import replace

from mibench.config.schema import Config
from mibench.core import progress, shell
from mibench.reporting.descriptions import INTERRUPTED, failure_remark
from mibench.runs.engines.processes import ProcessDied, SpawnedProcess
from mibench.tracking import store
from mibench.tracking.entry import Entry
from mibench.tracking.experiments import experiment_name
from mibench.tracking.failures import PATIENCE_SECONDS, Failure, next_pause
from mibench.tracking.heartbeat import SECONDS_BETWEEN_HEARTBEATS
from mibench.tracking.tracker import Tracker

_SECONDS_BEFORE_NOTICE, _SECONDS_AFTER_CTRL_C, _POLL_SECONDS = 10, 3, 0.2
_background_tracker = functools.cache(Tracker)
# Ctrl-C does not stop a thread. In a Python session, an entry of the interrupted command may therefore still be on its
# way when the next command resumes the run. It must arrive first, or the store would get that run twice.
_lock_of_store = functools.cache(lambda uri: threading.Lock())


def _try_to_log(tracker: Tracker, entry: Entry) -> Failure | None:
    try:
        tracker.log(entry)
    except Exception as error:
        return Failure.of(error)
    return None


def _log_in_background(experiment: str, uri: str, entry: Entry) -> Failure | None:
    return _try_to_log(_background_tracker(experiment, uri), entry)


class Uploader:
    """Keeps the latest entry of each run, and has a thread send them. Its `with` block ends once they are sent.

    `add` never waits for the store. An entry that fails is tried again, and does not hold up the others.

    Importing MLflow and creating a store take seconds. With `in_background`, which the command line sets, another
    process does that while the folds are fitted. A Python session uses its own process, and so imports MLflow once for
    all its runs.
    """

    def __init__(self, config: Config, folder: Path, *, in_background: bool) -> None:
        self.is_enabled, self._folder = config.mlflow.enabled, folder
        self._tracker = Tracker(experiment_name(config))
        self._store_lock = _lock_of_store(self._tracker.uri)
        self._in_background = in_background and "mlflow" not in sys.modules
        self._process: SpawnedProcess | None = None
        self._thread: threading.Thread | None = None
        self._changed = threading.Condition()  # It guards the attributes below.
        self._latest: dict[str, Entry] = {}
        self._waiting: dict[str, None] = {}  # The ids whose latest entry has not been sent, in order.
        self._last_tried: dict[str, float] = {}
        self._failures: dict[str, Failure] = {}
        self._down_since: float | None = None
        self._was_up = self._has_told = self._is_closing = self._is_stopped = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        try:
            if error:
                self._end_running(error)
            if isinstance(error, KeyboardInterrupt):
                self._wait(_SECONDS_AFTER_CTRL_C if self._was_up else 0)
            else:
                self._wait(None)
                self._warn()
        finally:
            with self._changed:
                self._is_stopped = True
                self._changed.notify_all()
                if self._process:
                    self._process.stop()

    def start_imports(self) -> None:
        """Start the background process, which imports MLflow. It creates no store, as the input may still be wrong."""
        with self._changed:
            if self.is_enabled and self._in_background and not (self._process or self._is_stopped):
                self._process = SpawnedProcess(store.CLIENT_MODULES, store.QUIET_ENVIRONMENT)

    def add(self, entry: Entry) -> None:
        """Send this entry in place of any earlier one of its run. A run that has ended does not start again."""
        if not self.is_enabled or self._tracker.is_up_to_date(entry):
            return
        if not self._thread:
            if not self._in_background:
                store.import_client()  # Two threads that import the same libraries can find them half imported.
            self._thread = threading.Thread(target=self._work, daemon=True)
            self._thread.start()
        with self._changed:
            if entry.status != "RUNNING" or self._latest.get(entry.id, entry).status == "RUNNING":
                self._latest[entry.id], self._waiting[entry.id] = entry, None
                self._changed.notify_all()

    def _running(self) -> list[Entry]:
        with self._changed:
            return [entry for entry in self._latest.values() if entry.status == "RUNNING"]

    def _end_running(self, error: BaseException) -> None:
        for entry in self._running():
            if isinstance(error, Exception):
                self.add(entry.ended("FAILED", time.time(), failure_remark(error)))
            else:
                self.add(entry.ended("KILLED", time.time(), INTERRUPTED))

    def _wait(self, limit: float | None) -> None:
        with self._changed:
            self._is_closing = True
            self._changed.notify_all()
        began = time.monotonic()
        while self._thread and self._thread.is_alive() and (limit is None or time.monotonic() - began < limit):
            is_down = self._down_since and self._was_up
            progress.status("Waiting for MLflow, which Ctrl-C skips" if is_down else "Logging to MLflow")
            self._thread.join(_POLL_SECONDS)

    def _warn(self) -> None:
        if failure := next(iter(self._failures.values()), None):
            has_results = any(entry.has_results for entry in self._latest.values())
            advice = f"\nThe results are kept; log them later with: mibench upload {shell.word(self._folder)}"
            progress.say(failure.sentence(self._tracker.uri) + (advice if has_results else ""))

    def _work(self) -> None:
        pause = 0.0
        while entry := self._next(pause):
            failure = self._send(entry)
            with self._changed:
                self._settle(entry, failure)
                if not (failure and failure.is_temporary):
                    pause = 0
                elif self._is_closing and not self._is_worth_waiting():
                    return
                else:
                    pause = next_pause(pause)

    def _next(self, pause: float) -> Entry | None:
        """Wait for the next entry to send, and return it. Return None when there will be no more."""
        with self._changed:
            was_closing = self._is_closing
            self._changed.wait_for(lambda: self._is_stopped or self._is_closing != was_closing, pause)
            while not (self._waiting or self._is_closing or self._is_stopped):
                self._changed.wait(1)
                due = time.monotonic() - SECONDS_BETWEEN_HEARTBEATS
                self._waiting |= {one.id: None for one in self._running() if self._last_tried.get(one.id, 0) < due}
            if self._is_stopped or not self._waiting:
                return None
            del self._waiting[identity := next(iter(self._waiting))]
            entry = self._latest[identity]
            return replace(entry, is_new=False) if identity in self._last_tried else entry

    def _send(self, entry: Entry) -> Failure | None:
        if not self._in_background:
            with self._store_lock:
                return None if self._is_stopped else _try_to_log(self._tracker, entry)
        task = functools.partial(_log_in_background, self._tracker.experiment, self._tracker.uri, entry)
        try:
            self.start_imports()
            outcome = self._process.run(task) if self._process else ProcessDied()
        except (ProcessDied, OSError, RuntimeError) as error:
            self._process, outcome = None, error
        return Failure("the process that writes to it died") if isinstance(outcome, Exception) else outcome

    def _settle(self, entry: Entry, failure: Failure | None) -> None:
        now = self._last_tried[entry.id] = time.monotonic()
        if failure is None:
            self._was_up, self._down_since = True, None
            self._failures.pop(entry.id, None)
            return
        # An error that looks lasting is tried once more, since the user may have deleted the run while it trained.
        earlier = self._failures.get(entry.id)
        if failure.is_temporary or earlier is None or earlier.is_temporary:
            self._waiting[entry.id] = None
        self._failures[entry.id] = failure
        self._was_up |= failure.is_temporary and failure.was_answered
        self._down_since = self._down_since or now
        if now - self._down_since > _SECONDS_BEFORE_NOTICE and not (self._has_told or self._is_closing):
            self._has_told = True
            progress.say(f"{failure.sentence(self._tracker.uri)}\nThe run goes on, and logging is tried again.")

    def _is_worth_waiting(self) -> bool:
        is_server = store.database_path(self._tracker.uri) is None
        return is_server and self._was_up and time.monotonic() - (self._down_since or 0) < PATIENCE_SECONDS
