"""Uploads runs that finished while MLflow was down or switched off."""

import functools
from collections.abc import Sequence
from pathlib import Path

from mibench.core.errors import InputError, RunError
from mibench.core.records import COMPLETE, read_versioned
from mibench.evaluation.stored import RESULT, SWEEP, StoredRun, SweepRecord
from mibench.tracking import store
from mibench.tracking.tracker import Tracker, experiment_name, short_cause


def upload_folders(folders: Sequence[Path]) -> list[str]:
    """Upload every finished run under the folders; returns a line on each."""
    records = []
    for folder in folders:
        if not (found := sorted(folder.rglob(RESULT))):
            raise InputError(f"{folder} holds no run. Give a folder that `mibench run` wrote.")
        records += found
    tracker_for = functools.cache(Tracker)
    lines, sweeps = [], {}
    try:
        for path in records:
            if (status := read_versioned(path)["status"]) != COMPLETE:
                lines.append(f"{path.parent}: skipped, because it is {status}")
                continue
            run = StoredRun.open(path.parent)
            tracker, parent = tracker_for(experiment_name(run.config)), run.path.absolute().parent
            lines.append(f"{run.path}: {'already there' if tracker.holds(run.path) else 'uploaded'}")
            sweep = parent if (parent / SWEEP).exists() else None
            tracker.upload(run, sweep)
            if sweep and SweepRecord.read(sweep).status != "running":
                sweeps[sweep] = tracker
        for sweep, tracker in sweeps.items():
            tracker.upload_sweep(sweep)
    except InputError:
        raise
    except Exception as error:
        address = store.public_uri(store.tracking_uri())
        raise RunError(f"Could not log to MLflow at {address} ({short_cause(error)}). Repeat when it is up.") from error
    return lines
