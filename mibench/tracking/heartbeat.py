"""Records which process is working on an MLflow run, so that a later command can end the runs of a killed one."""

import os
import socket
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, Self

import msgspec
import psutil

from mibench.tracking import store
from mibench.tracking.entry import DESCRIPTION_TAG, SOURCE, SOURCE_TAG

HEARTBEAT_TAG = "mibench.heartbeat"
SECONDS_BETWEEN_HEARTBEATS = 30
# A process on another machine cannot be looked up, so it counts as dead after this long without a heartbeat.
SILENT_SECONDS = 600
_CLOCK_SLACK_SECONDS = 5
_ABANDONED = (
    "**The command ended without telling MLflow.** Repeat it to resume this run. "
    "If it did finish, `mibench upload` logs its results."
)


class Heartbeat(msgspec.Struct, frozen=True):
    """The last sign of life of the process that writes a run. The times are in milliseconds, as MLflow's are."""

    host: str
    pid: int
    started: int  # When the command began to work on the run.
    seen: int
    earlier: int  # How long earlier commands had worked on the run.

    @classmethod
    def of_this_process(cls, started: int, seen: int, previous: Self | None) -> Self:
        """Return the heartbeat that follows `previous`, which is from this command or from one that it resumes."""
        earlier = 0 if previous is None else previous.earlier if previous.started == started else previous.duration
        return cls(socket.gethostname(), os.getpid(), started, max(started, seen), earlier)

    @classmethod
    def parse(cls, text: str | None) -> Self | None:
        try:
            return msgspec.json.decode(text or "", type=cls)
        except msgspec.DecodeError:
            return None

    @property
    def text(self) -> str:
        return msgspec.json.format(msgspec.json.encode(self), indent=0).decode()

    @property
    def duration(self) -> int:
        """How long commands have worked on the run. The pause before a run was resumed does not count."""
        return self.earlier + self.seen - self.started

    @property
    def is_dead(self) -> bool:
        if self.host != socket.gethostname():
            return time.time() - self.seen / 1000 > SILENT_SECONDS
        try:
            process = psutil.Process(self.pid)
            has_reused_the_id = process.create_time() > self.seen / 1000 + _CLOCK_SLACK_SECONDS
            return has_reused_the_id or process.status() == psutil.STATUS_ZOMBIE
        except (psutil.NoSuchProcess, ValueError):
            return True
        except psutil.AccessDenied:
            return False


def end_abandoned_runs(client: Any, uri: str, experiment_ids: Sequence[str]) -> None:
    """Mark as KILLED each of mibench's runs that says RUNNING although its process is dead."""
    query = f"attributes.status = 'RUNNING' AND tags.`{SOURCE_TAG}` = '{SOURCE}'"
    with store.exclusive(uri):
        for run in client.search_runs(experiment_ids, query):
            began, run_id = run.info.start_time, run.info.run_id
            # An upload of release 131dca8 that broke off has no heartbeat.
            heartbeat = Heartbeat.parse(run.data.tags.get(HEARTBEAT_TAG)) or Heartbeat("", 0, began, began, 0)
            if heartbeat.is_dead:
                # A shared server may refuse changes to another user's run.
                with suppress(store.import_mlflow().exceptions.MlflowException):
                    client.set_terminated(run_id, "KILLED", began + heartbeat.duration)
                    client.set_tag(run_id, DESCRIPTION_TAG, f"{_ABANDONED}\n\n{run.data.tags.get(DESCRIPTION_TAG, '')}")


def has_abandoned_runs(uri: str) -> bool:
    """Return whether a SQLite store has a run that `end_abandoned_runs` would end."""
    query = "SELECT value FROM runs JOIN tags USING (run_uuid) WHERE status = 'RUNNING' AND key = ?"
    rows = store.read_rows(uri, f"{query} AND lifecycle_stage = 'active'", HEARTBEAT_TAG)
    return any(heartbeat.is_dead for (text,) in rows if (heartbeat := Heartbeat.parse(text)))
