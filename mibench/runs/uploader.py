"""Uploads a command's results to MLflow. The folder has everything, so a failed upload can be repeated later."""

import functools
import sys
from collections import deque
from collections.abc import Callable
from pathlib import Path
from types import TracebackType
from typing import Any, Self

from mibench.config.schema import Config
from mibench.core import progress, shell
from mibench.runs.engines.processes import ProcessDied, SpawnedProcess
from mibench.tracking import store
from mibench.tracking.tracker import Tracker, short_cause

Upload = Callable[[Tracker], None]
_background_tracker = functools.cache(Tracker)


def _upload_in_background(experiment: str, uri: str, upload: Upload) -> str | None:
    return _background_tracker(experiment, uri=uri).attempt(upload)


class Uploader:
    """Uploads results, and waits for them at the end of its `with` block, unless Ctrl-C ended the block.

    Importing MLflow and creating a store take seconds. With `in_background`, which the command line sets, another
    process does that while the folds are fitted. A Python session uploads in its own process, and so imports MLflow
    once for all its runs. After a failed upload, the uploader warns once and tries no more.
    """

    def __init__(self, config: Config, *, in_background: bool) -> None:
        self._tracker = Tracker.of(config)
        self._in_background = in_background and self._tracker.enabled and "mlflow" not in sys.modules
        self._process: SpawnedProcess | None = None
        self._pending: deque[tuple[Callable[[], Any], Path]] = deque()
        self._has_warned = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        try:
            if not isinstance(error, KeyboardInterrupt):
                self._wait()
        finally:
            if self._process:
                self._process.stop()

    def start_imports(self) -> None:
        """Start the background process, which imports MLflow. It creates no store, as the input may still be wrong."""
        if self._in_background and not self._process:
            self._process = SpawnedProcess(store.CLIENT_MODULES, store.QUIET_ENVIRONMENT)

    def open_store(self) -> None:
        """Have the background process connect to the store, or create it. Call this once the input is checked."""
        if self._in_background:
            self._start(Tracker.warm_up)

    def add(self, upload: Upload, folder: Path) -> None:
        """Start an upload. If it fails, the warning tells the user to upload `folder` later.

        The folder must stay claimed until the uploader's `with` block has ended.
        """
        if self._tracker.enabled:
            self._pending.append((self._start(upload), folder))
        if not self._process:
            self._wait()

    def _start(self, upload: Upload) -> Callable[[], Any]:
        """Start an upload, and return a function that waits for it and gives the cause of its failure, if any."""
        self.start_imports()
        if self._process:
            experiment, uri = self._tracker.experiment, self._tracker.uri
            return self._process.start(functools.partial(_upload_in_background, experiment, uri, upload))
        cause = self._tracker.attempt(upload)
        return lambda: cause

    def _wait(self) -> None:
        if self._process and self._pending:
            progress.status("Logging to MLflow")
        while self._pending:
            wait_for_upload, folder = self._pending.popleft()
            try:
                cause = wait_for_upload()
            except ProcessDied:
                cause = "the process that writes to it died"
            if cause and not self._has_warned:
                self._has_warned = True
                progress.say(
                    f"Could not log to MLflow at {store.public_uri(self._tracker.uri)} "
                    f"({short_cause(cause) if isinstance(cause, Exception) else cause}). "
                    f"The results are kept; log them later with: mibench upload {shell.word(folder)}"
                )
