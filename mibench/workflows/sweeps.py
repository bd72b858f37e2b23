"""A sweep: many jobs in subfolders of one folder, with one table and one plot."""

from __future__ import annotations

import itertools
import uuid
from collections.abc import Callable, Sequence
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


def sweep_folder(first: Job, fingerprint: str) -> Path:
    return output_folder(first.config, f"sweep-{folder_name(first.stem)}-{fingerprint[:8]}")


def _name(jobs: Sequence[Job], chosen: str | None) -> str:
    name = " of ".join(filter(None, ("sweep", ", ".join(jobs[0].swept))))
    name = chosen or (f"{name}: {jobs[0].stem}" if len({job.stem for job in jobs}) == 1 else name)
    return f"[LEAKY] {name}" if any(job.config["protocol"].get("split_windows") for job in jobs) else name


def run_sweep(
    jobs: Sequence[Job],
    command: str,
    *,
    folder: Path | None = None,
    fingerprint: str | None = None,
    name: str | None = None,
    also_draw: Callable[[Path, list[Run], dict[str, str]], None] | None = None,
) -> Sweep:
    """Every job is checked before any trains. After that, one that fails does not stop the others."""
    for key in ("output_dir", "engine", "jobs"):
        if key in jobs[0].swept:
            raise InputError(f"{key} belongs to the whole sweep. Give it one value.")
    fingerprint = fingerprint or digest([job.fingerprint for job in jobs])
    folder, tracker = folder or sweep_folder(jobs[0], fingerprint), Tracker.of(jobs[0].config)
    for number, job in enumerate(jobs):
        label = ",".join(f"{key.rpartition('.')[2]}={value}" for key, value in job.swept.items())
        job.folder = folder / folder_name(f"{number:0{len(str(len(jobs) - 1))}}-{label}")
    earlier_record(folder, SWEEP, fingerprint)
    with claimed(folder):
        earlier = earlier_record(folder, SWEEP, fingerprint) or {}
        header = {
            "format_version": FORMAT_VERSION,
            "id": earlier.get("id") or uuid.uuid4().hex,
            "name": _name(jobs, name),
            "fingerprint": fingerprint,
            "command": command,
            "swept": list(jobs[0].swept),
        }
        finished = [(job, run) for job in jobs if (run := finished_run(job))]
        outcomes: dict[Path, Run | Exception] = {job.folder: run for job, run in finished}
        works = [prepare(job) for job in jobs if job.folder not in outcomes]
        is_new = bool(works) or earlier.get("status") != COMPLETE
        if is_new:
            write_json(folder / SWEEP, header | {"status": "running", "jobs": _entries(jobs, outcomes)})
        for job, outcome in itertools.chain(finished, record(works, tracker)):
            outcomes[job.folder] = outcome
            if isinstance(outcome, Run):
                tracker.try_upload(outcome, sweep=folder)

        runs = [outcome for job in jobs if isinstance(outcome := outcomes[job.folder], Run)]
        entries = _entries(jobs, outcomes)
        failures = {entry["folder"]: entry["error"] for entry in entries if "error" in entry}
        if also_draw:
            also_draw(folder, runs, failures)
        if is_new:
            from mibench.reporting.sweep_files import draw_sweep

            content = header | {"status": "failed" if failures else COMPLETE, "jobs": entries}
            draw_sweep(folder, content, runs)
            write_json(folder / SWEEP, content)
        tracker.try_upload_sweep(folder)
    return Sweep(folder, runs, failures)


def _entries(jobs: Sequence[Job], outcomes: dict[Path, Run | Exception]) -> list[dict[str, Any]]:
    return [_entry(job, outcomes.get(job.folder)) for job in jobs]


def _entry(job: Job, outcome: Run | Exception | None) -> dict[str, Any]:
    entry: dict[str, Any] = {"folder": job.folder.name, "swept": job.swept}
    if isinstance(outcome, Exception):
        return entry | {"status": "failed", "error": describe(outcome)}
    return entry | {"status": COMPLETE if outcome else "pending"}
