"""A command's uploads to MLflow. The folder is the record, so a store that is down loses nothing."""

import functools
import sys
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import Any

from mibench.config.schema import Config
from mibench.core import progress, shell
from mibench.runs.engines.processes import Died, Spawned
from mibench.runs.preloading import preload
from mibench.tracking import store
from mibench.tracking.tracker import Tracker, short_cause

Upload = Callable[[Tracker], None]
_tracker_apart = functools.cache(Tracker)


def _apart(experiment: str, uri: str, upload: Upload) -> str | None:
    return _tracker_apart(experiment, uri=uri).attempt(upload)


class Uploads:
    """After a failed upload it says so once, and tries no more.

    Importing MLflow and making a store take seconds. So with `apart`, another process does that and the uploads,
    beside the work. A Python session does them itself, and so pays once for all its runs.
    """

    def __init__(self, config: Config, *, apart: bool) -> None:
        self.tracker = Tracker.of(config)
        self._is_apart = apart and self.tracker.enabled and "mlflow" not in sys.modules
        self._process: Spawned | None = None
        self._pending: deque[tuple[Callable[[], Any], Path]] = deque()
        self._has_complained = False

    def warm_up(self) -> None:
        """Start the imports. No store is made yet: the input may still be wrong."""
        if self._is_apart and not self._process:
            self._process = Spawned(functools.partial(preload, store.CLIENT_MODULES), store.QUIET_ENVIRONMENT)

    def open(self) -> None:
        self.warm_up()
        if self._process:
            self._start(Tracker.warm_up)

    def open_here(self) -> None:
        """For when this process has nothing else to do."""
        if not self._process:
            self.tracker.warm_up()

    def _start(self, upload: Upload) -> Callable[[], Any]:
        if self._process:
            return self._process.start(functools.partial(_apart, self.tracker.experiment, self.tracker.uri, upload))
        cause = self.tracker.attempt(upload)
        return lambda: cause

    def add(self, upload: Upload, folder: Path) -> None:
        """`folder` is what the user should upload later, if this fails. It must stay claimed until `wait` returns."""
        if self.tracker.enabled:
            self._pending.append((self._start(upload), folder))
        if not self._process:
            self.wait()

    def wait(self) -> None:
        if self._process and self._pending:
            progress.status("Logging to MLflow")
        while self._pending:
            outcome, folder = self._pending.popleft()
            try:
                cause = outcome()
            except Died:
                cause = "the process that writes to it died"
            if cause and not self._has_complained:
                self._has_complained = True
                progress.say(
                    f"Could not log to MLflow at {store.public_uri(self.tracker.uri)} "
                    f"({short_cause(cause) if isinstance(cause, Exception) else cause}). "
                    f"The results are kept; log them later with: mibench upload {shell.word(folder)}"
                )

    def close(self) -> None:
        if self._process:
            self._process.stop()
