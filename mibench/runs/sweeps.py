"""A sweep: many jobs in subfolders of one folder, with one table and one plot."""

import itertools
import uuid
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from mibench.core.errors import InputError, counted, describe
from mibench.core.hashing import digest
from mibench.core.records import COMPLETE, FORMAT_VERSION, write_record
from mibench.evaluation.ranking import group_runs
from mibench.evaluation.result import Selected, mark_of
from mibench.evaluation.selected import headline, selected_scores
from mibench.evaluation.stored import SWEEP, StoredRun, StoredSweep, SweepRecord, SweptJob
from mibench.runs.crew import hired
from mibench.runs.folders import claimed, earlier_record, folder_name, output_folder, say_reused
from mibench.runs.jobs import Job
from mibench.runs.runner import finished_run, record
from mibench.runs.writing import marked
from mibench.tracking.tracker import RECEIPT, Tracker

Outcomes = dict[Job, StoredRun | Exception]
Show = Callable[[StoredSweep], None]


def sweep_folder(first: Job, fingerprint: str) -> Path:
    return output_folder(first.config, f"sweep-{first.folder_stem(fingerprint)}")


def _name(jobs: Sequence[Job], chosen: str | None) -> str:
    name = " of ".join(filter(None, ("sweep", ", ".join(jobs[0].swept))))
    name = chosen or (f"{name}: {jobs[0].stem}" if len({job.stem for job in jobs}) == 1 else name)
    marks = {mark_of(job.judgement.caveats) for job in jobs}
    return marked(name, "LEAKY" if "LEAKY" in marks else min(marks))  # with a sound job, it may have a sound score


def run_sweep(
    jobs: Sequence[Job],
    command: str,
    *,
    folder: Path | None = None,
    fingerprint: str | None = None,
    name: str | None = None,
    was_searched: bool = False,
    also_draw: Callable[[StoredSweep], None] | None = None,
    show: Show | None = None,
) -> StoredSweep:
    """Run the jobs, each in a subfolder. All are checked before any trains; then one that fails stops no other.

    `show` is as in `run_job`.
    """
    for key in ("output_dir", "engine", "jobs", "fresh"):
        if key in jobs[0].swept:
            raise InputError(f"{key} belongs to the whole sweep. Give it one value.")
    fingerprint = fingerprint or digest([job.fingerprint for job in jobs])
    folder = folder or sweep_folder(jobs[0], fingerprint)
    for number, job in enumerate(jobs):
        label = ",".join(f"{key.rpartition('.')[2]}={value}" for key, value in job.swept.items())
        job.folder = folder / folder_name(f"{number:0{len(str(len(jobs) - 1))}}-{label}")
    earlier_record(folder, SWEEP, fingerprint)
    with claimed(folder), hired(jobs, is_command=bool(show)) as crew:
        earlier = earlier_record(folder, SWEEP, fingerprint) or {}
        if jobs[0].config.fresh:
            earlier = {}
            (folder / RECEIPT).unlink(missing_ok=True)
        finished = [(job, run) for job in jobs if (run := finished_run(job))]
        outcomes: Outcomes = dict(finished)
        waiting = [job for job in jobs if job not in outcomes]
        if finished:
            say_reused(f"{len(finished)} of {counted(len(jobs), 'job')} had", finished[0][0].config)
        crew.prepare(waiting)
        running = SweepRecord(
            format_version=FORMAT_VERSION,
            id=earlier.get("id") or uuid.uuid4().hex,
            name=earlier.get("name") or _name(jobs, name),
            fingerprint=fingerprint,
            command=command,
            swept=list(jobs[0].swept),
            status="running",
            jobs=[_entry(job, outcomes) for job in jobs],
        )
        is_new = bool(waiting) or earlier.get("status") != COMPLETE
        if is_new:
            write_record(folder / SWEEP, running)
        for job, outcome in itertools.chain(finished, record(waiting, crew)):
            outcomes[job] = outcome
            if isinstance(outcome, StoredRun):
                crew.uploads.add(partial(Tracker.upload, run=outcome, sweep=folder), folder)

        runs = [outcome for job in jobs if isinstance(outcome := outcomes[job], StoredRun)]
        groups = group_runs(runs) if is_new else []
        ended = _ended(running, jobs, outcomes, selected_scores(groups, was_searched=was_searched))
        sweep = StoredSweep(folder, ended if is_new else SweepRecord.read(folder), runs)
        if also_draw:
            also_draw(sweep)
        if is_new:
            from mibench.reporting.sweep_files import draw_sweep  # matplotlib

            draw_sweep(sweep, groups)
            write_record(folder / SWEEP, sweep.record)
        crew.uploads.add(partial(Tracker.upload_sweep, folder=folder), folder)
        crew.finish(show and partial(show, sweep))
    return sweep


def _ended(running: SweepRecord, jobs: Sequence[Job], outcomes: Outcomes, scores: list[Selected]) -> SweepRecord:
    entries = [_entry(job, outcomes) for job in jobs]
    status = COMPLETE if all(entry.status == COMPLETE for entry in entries) else "failed"
    return replace(running, status=status, jobs=entries, selected=headline(scores), selections=scores)


def _entry(job: Job, outcomes: Outcomes) -> SweptJob:
    if isinstance(outcome := outcomes.get(job), Exception):
        return SweptJob(job.folder.name, job.swept, "failed", describe(outcome))
    return SweptJob(job.folder.name, job.swept, COMPLETE if outcome else "pending")
