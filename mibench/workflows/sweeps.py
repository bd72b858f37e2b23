"""A sweep: many jobs in subfolders of one folder, with one table and one plot."""

from __future__ import annotations

import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mibench.core.errors import InputError, describe
from mibench.core.files import write_json
from mibench.core.hashing import digest
from mibench.evaluation.record import COMPLETE, FORMAT_VERSION, SWEEP, Run
from mibench.tracking.tracker import Tracker
from mibench.workflows.folders import claimed, earlier_record, output_folder
from mibench.workflows.jobs import Job, folder_name
from mibench.workflows.runner import finished_run, prepare, record


@dataclass(frozen=True)
class Sweep:
    """A sweep that has ended. `failures` says why each failed job failed, by its folder's name."""

    path: Path
    runs: list[Run]
    failures: dict[str, str]


def sweep_name(jobs: Sequence[Job]) -> str:
    stems, keys = dict.fromkeys(job.stem for job in jobs), ", ".join(jobs[0].swept)
    name = f"sweep of {keys}" if keys else "sweep"
    name = f"{name}: {jobs[0].stem}" if len(stems) == 1 else name
    return f"[LEAKY] {name}" if any(job.config["protocol"].get("split_windows") for job in jobs) else name


def sweep_folder(first: Job, fingerprint: str) -> Path:
    return output_folder(first.config, f"sweep-{folder_name(first.stem)}-{fingerprint[:8]}")


def run_sweep(
    jobs: Sequence[Job],
    command: str,
    *,
    fingerprint: str | None = None,
    known_errors: dict[int, Exception] | None = None,
) -> Sweep:
    """Every job is checked before any trains. After that, one that fails does not stop the others."""
    for key in ("output_dir", "engine", "jobs"):
        if key in jobs[0].swept:
            raise InputError(f"{key} belongs to the whole sweep. Give it one value.")
    fingerprint = fingerprint or digest([job.fingerprint for job in jobs])
    folder, tracker = sweep_folder(jobs[0], fingerprint), Tracker.of(jobs[0].config)
    for number, job in enumerate(jobs):
        label = ",".join(f"{key.rpartition('.')[2]}={value}" for key, value in job.swept.items())
        job.folder = folder / folder_name(f"{number:0{len(str(len(jobs) - 1))}}-{label}")
    earlier_record(folder, SWEEP, fingerprint)
    with claimed(folder):
        earlier = earlier_record(folder, SWEEP, fingerprint) or {}
        outcomes: dict[Path, Run | Exception] = {job.folder: run for job in jobs if (run := finished_run(job))}
        works = [prepare(job) for job in jobs if job.folder not in outcomes]
        for work in works:
            work.error = (known_errors or {}).get(next(n for n, job in enumerate(jobs) if job is work.job))
        header = {
            "format_version": FORMAT_VERSION,
            "id": earlier.get("id") or uuid.uuid4().hex,
            "name": sweep_name(jobs),
            "fingerprint": fingerprint,
            "command": command,
            "swept": list(jobs[0].swept),
        }
        is_unchanged = not works and earlier.get("status") == COMPLETE
        if not is_unchanged:
            write_json(folder / SWEEP, header | {"status": "running", "jobs": [_entry(job, None) for job in jobs]})
        for outcome in outcomes.values():
            assert isinstance(outcome, Run)
            tracker.try_upload(outcome, sweep=folder)
        for job, outcome in record(works, tracker):
            outcomes[job.folder] = outcome
            if isinstance(outcome, Run):
                tracker.try_upload(outcome, sweep=folder)
        runs = [outcome for job in jobs if isinstance(outcome := outcomes[job.folder], Run)]
        failures = {
            path.name: describe(error) for path, error in sorted(outcomes.items()) if isinstance(error, Exception)
        }
        if not is_unchanged:
            from mibench.reporting.sweep_files import draw_sweep

            entries = [_entry(job, outcomes[job.folder]) for job in jobs]
            content = header | {"status": "failed" if failures else COMPLETE, "jobs": entries}
            draw_sweep(folder, content, runs)
            write_json(folder / SWEEP, content)
        tracker.try_upload_sweep(folder)
    return Sweep(folder, runs, failures)


def _entry(job: Job, outcome: Run | Exception | None) -> dict[str, Any]:
    entry: dict[str, Any] = {"folder": job.folder.name, "swept": job.swept}
    if isinstance(outcome, Exception):
        return entry | {"status": "failed", "error": describe(outcome)}
    return entry | {"status": COMPLETE if outcome else "pending"}
