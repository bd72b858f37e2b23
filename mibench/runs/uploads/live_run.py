"""Turns the progress of a job's folds into MLflow entries, every few seconds while it trains."""

import time
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Literal

from msgspec.structs import replace

from mibench.evaluation.judge.judging import Judgement
from mibench.evaluation.result import mark_of, with_mark
from mibench.reporting.descriptions import failure_remark, running_description
from mibench.runs.epoch_progress import Line
from mibench.runs.jobs import Job
from mibench.tracking import entities
from mibench.tracking.entry import Entry, Point

AUDIT_PREFIX = "audit: "
# A sweep's job that takes less than the first time is sent only once, when it has ended.
_SECONDS_BEFORE_FIRST_ENTRY, _SECONDS_BETWEEN_ENTRIES = 1, 2


class LiveRun:
    """A job that has not ended. `send` takes its entries, and `parent` is the entry of its sweep."""

    def __init__(
        self,
        job: Job,
        judgement: Judgement,
        send: Callable[[Entry], None],
        *,
        kind: Literal["run", "audit"] = "run",
        parent: Entry | None = None,
    ) -> None:
        self._job, self._caveats, self._send, self._kind, self._parent = job, judgement.caveats, send, kind, parent
        self._attempt = job.attempt
        self._curves: list[Point] = []
        self._folds_done = self._points_sent = 0
        self._due: float | None = None

    @cached_property
    def _first_entry(self) -> Entry:
        job, prefix = self._job, AUDIT_PREFIX if self._kind == "audit" else ""
        return Entry(
            id=self._attempt.id,
            kind=self._kind,
            name=prefix + with_mark(job.label, mark_of(self._caveats)),
            status="RUNNING",
            started=self._attempt.start(),
            description=running_description(self._caveats, job.request.command(self._kind)),
            parameters=entities.parameters(job.config),
            tags=job.config.mlflow.text_tags | entities.caveat_tags(self._caveats),
            folder=str(job.folder.absolute()) if job.folder.name else None,  # A launcher's job has no folder yet.
            parent=self._parent,
            is_new=self._attempt.is_new,
        )

    def _entry(self) -> Entry:
        return replace(self._first_entry, points=[*self._curves, entities.folds_done_point(self._folds_done)])

    def begin(self) -> None:
        """Put the run in MLflow now."""
        self._send(self._entry())

    def report(self, fold: int, lines: Sequence[Line], folds_done: int) -> None:
        """Take the new lines of a fold's progress file. This is called several times a second while the fold runs."""
        for line in lines:
            self._attempt.start(line["time"])
            if self._parent:  # A sweep's job may wait long to be written, while the workers go on to other jobs.
                self._attempt.ended = max(line["time"], self._attempt.ended or 0)
            if "epoch" in line:
                self._curves += entities.curve_points(fold, line["epoch"], line["values"], line["part"])
        self._folds_done, now = max(folds_done, self._folds_done), time.monotonic()
        self._due = self._due or now + _SECONDS_BEFORE_FIRST_ENTRY
        n_points = 1 + len(self._curves) + self._folds_done
        if now >= self._due and n_points > self._points_sent:
            self._due, self._points_sent = now + _SECONDS_BETWEEN_ENTRIES, n_points
            self._send(self._entry())

    def fail(self, error: Exception) -> None:
        self._send(self._entry().ended("FAILED", self._attempt.ended or time.time(), failure_remark(error)))
