"""Uploads runs that finished while MLflow was down or switched off."""

import functools
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from mibench.core.errors import InputError, RunError
from mibench.core.records import COMPLETE, read_versioned
from mibench.evaluation.stored import SWEEP, StoredRun, SweepRecord
from mibench.tracking import store
from mibench.tracking.tracker import Tracker, experiment_name, short_cause


@contextmanager
def mlflow_errors_as_run_error() -> Iterator[None]:
    """Turn any error except `InputError` into a `RunError` that names the MLflow store and the cause."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        address = store.public_uri(store.tracking_uri())
        raise RunError(f"Could not log to MLflow at {address} ({short_cause(error)}). Repeat when it is up.") from error


def upload_runs(records: Sequence[Path]) -> list[str]:
    """Upload the finished runs among these `result.json` files, and their sweeps. Return a status line per run."""
    tracker_for = functools.cache(Tracker)
    lines, sweeps = [], {}
    with mlflow_errors_as_run_error():
        for path in records:
            if (status := read_versioned(path)["status"]) != COMPLETE:
                lines.append(f"{path.parent}: skipped, because it is {status}")
                continue
            run = StoredRun.open(path.parent)
            tracker, parent = tracker_for(experiment_name(run.config)), run.path.absolute().parent
            sweep = parent if (parent / SWEEP).exists() else None
            was_uploaded = tracker.is_up_to_date(run.path)
            tracker.upload(run, sweep)
            lines.append(
                f"{run.path}: {'already there' if was_uploaded else f'uploaded to {tracker.active_experiment_name}'}"
            )
            if sweep and SweepRecord.read(sweep).status != "running":
                sweeps[sweep] = tracker
        for sweep, tracker in sweeps.items():
            tracker.upload_sweep(sweep)
    return lines
