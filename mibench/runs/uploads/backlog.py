"""Uploads runs that finished while MLflow was down or switched off."""

import functools
import time
from collections.abc import Sequence
from pathlib import Path

from mibench.core.records import COMPLETE, read_versioned
from mibench.evaluation.stored import SWEEP, StoredRun, StoredSweep, SweepRecord
from mibench.runs.uploads.entries import finished_jobs, parent_entry, run_entry, sweep_entry, with_settings
from mibench.tracking.entry import Entry
from mibench.tracking.experiments import experiment_name
from mibench.tracking.failures import PATIENCE_SECONDS, Failure, mlflow_errors_as_run_error, next_pause
from mibench.tracking.tracker import Tracker

_ALREADY_THERE = "already there"


def upload(tracker: Tracker, entry: Entry) -> str:
    """Upload an entry, and return what became of it in a few words. A busy server is given some time."""
    if tracker.is_up_to_date(entry):
        return _ALREADY_THERE
    with mlflow_errors_as_run_error():
        pause, deadline = 0.0, time.monotonic() + PATIENCE_SECONDS
        while True:
            try:
                return f"uploaded to {tracker.active_experiment_name}" if tracker.log(entry) else _ALREADY_THERE
            except Exception as error:
                failure = Failure.of(error)
                if not (failure.is_temporary and failure.was_answered and time.monotonic() < deadline):
                    raise
            time.sleep(pause := next_pause(pause))


def skipped(folder: Path, status: str) -> str:
    return f"{folder}: skipped, because it is {status}. If its command has stopped, repeat it."


def upload_runs(records: Sequence[Path]) -> list[str]:
    """Upload the finished runs among these `result.json` files, and their sweeps. Return lines that report it."""
    tracker_for, lines = functools.cache(Tracker), []
    sweeps: dict[Path, tuple[Tracker, SweepRecord, Entry]] = {}
    for path in records:
        if (status := read_versioned(path)["status"]) != COMPLETE:
            lines.append(skipped(path.parent, status))
            continue
        run = StoredRun.open(path.parent)
        tracker, parent = tracker_for(experiment_name(run.config)), None
        above = run.path.parent if run.path.name else run.path.absolute().parent
        if above not in sweeps and (above / SWEEP).exists():
            record = SweepRecord.read(above)
            sweeps[above] = tracker, record, parent_entry(record, above)
        if above in sweeps:
            tracker, _, parent = sweeps[above]
        lines.append(f"{run.path}: {upload(tracker, run_entry(run, parent))}")
    for folder, (tracker, record, parent) in sweeps.items():
        if record.status != "running":
            runs = finished_jobs(record, folder)
            parent = with_settings(parent, record, [run.config for run in runs])
            if upload(tracker, sweep_entry(StoredSweep(folder, record, runs), parent)) != _ALREADY_THERE:
                lines.append(f"{folder}: logged as the parent of its jobs")
    return lines
