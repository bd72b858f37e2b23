"""A sweep: many jobs in subfolders of one folder, with one table and one plot."""

import uuid
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain
from pathlib import Path

from msgspec.structs import replace

from mibench.core.errors import InputError, counted, describe
from mibench.core.hashing import digest
from mibench.core.records import COMPLETE, FORMAT_VERSION, write_record
from mibench.core.tracebacks import users_line
from mibench.evaluation.judge.judging import Judgement
from mibench.evaluation.ranking import group_runs
from mibench.evaluation.result import Caveat, Selected, mark_of
from mibench.evaluation.selected import main_score, selected_scores
from mibench.evaluation.stored import SWEEP, StoredRun, StoredSweep, SweepRecord, SweptJob
from mibench.runs.design import Design, judge_design, load_and_split
from mibench.runs.engines.engine import Engine
from mibench.runs.fitting import fit_jobs
from mibench.runs.folders import claimed, earlier_record, folder_name, output_folder, say_reused
from mibench.runs.jobs import Job
from mibench.runs.runner import finished_run, start_imports
from mibench.runs.status import all_marked_as_running, with_mark, write_failure
from mibench.runs.uploader import Uploader
from mibench.runs.writing import write_run
from mibench.tracking.tracker import RECEIPT, Tracker

JobOutcome = StoredRun | Exception
Show = Callable[[StoredSweep], None]


def sweep_folder(first: Job, fingerprint: str) -> Path:
    return output_folder(first.config, f"sweep-{first.default_folder_name(fingerprint)}")


def _sweep_name(jobs: Sequence[Job], chosen: str | None, caveats: Sequence[Sequence[Caveat]]) -> str:
    """Return the sweep's name. It is marked LEAKY if any job is, and INVALID only if every job is."""
    name = " of ".join(filter(None, ("sweep", ", ".join(jobs[0].swept))))
    name = chosen or (f"{name}: {jobs[0].short_name}" if len({job.short_name for job in jobs}) == 1 else name)
    marks = {mark_of(of_job) for of_job in caveats}
    return with_mark(name, "LEAKY" if "LEAKY" in marks else min(marks))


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
    """Run the jobs, each in a subfolder, through the same stages as `run_job`.

    All jobs are loaded, split and judged before any is fitted. After that, a job that fails does not stop the others.
    `show` has the same meaning as in `run_job`.
    """
    for key in ("output_dir", "engine", "jobs", "fresh"):
        if key in jobs[0].swept:
            raise InputError(f"{key} belongs to the whole sweep. Give it one value.")
    fingerprint = fingerprint or digest([job.fingerprint for job in jobs])
    folder = folder or sweep_folder(jobs[0], fingerprint)
    for number, job in enumerate(jobs):
        label = ",".join(f"{key.rpartition('.')[2]}={value}" for key, value in job.swept.items())
        job.folder = folder / folder_name(f"{number:0{len(str(len(jobs) - 1))}}-{label}")
    earlier_record(folder, SWEEP, fingerprint)  # This refuses a folder that holds other work, before it is claimed.
    with (
        claimed(folder),
        Uploader(jobs[0].config, in_background=bool(show)) as uploader,
        Engine([job.config for job in jobs]) as engine,
    ):
        earlier = earlier_record(folder, SWEEP, fingerprint) or {}
        if jobs[0].config.fresh:
            earlier = {}
            (folder / RECEIPT).unlink(missing_ok=True)
        finished = {job: run for job in jobs if (run := finished_run(job))}
        waiting = [job for job in jobs if job not in finished]
        if finished:
            say_reused(f"{len(finished)} of {counted(len(jobs), 'job')} had", next(iter(finished)).config)
        if waiting:
            start_imports(engine, uploader)
        designs = [load_and_split(job) for job in waiting]
        judgements = {design.job: judge_design(design) for design in designs}
        uploader.open_store()

        outcomes: dict[Job, JobOutcome] = dict(finished)
        caveats = [one.caveats for one in judgements.values()] + [run.result.caveats for run in finished.values()]
        running = SweepRecord(
            format_version=FORMAT_VERSION,
            id=earlier.get("id") or uuid.uuid4().hex,
            name=earlier.get("name") or _sweep_name(jobs, name, caveats),
            fingerprint=fingerprint,
            command=command,
            swept=list(jobs[0].swept),
            status="running",
            jobs=[_swept_job(job, outcomes) for job in jobs],
        )
        is_new = bool(waiting) or earlier.get("status") != COMPLETE
        if is_new:
            write_record(folder / SWEEP, running)
        for job, outcome in chain(finished.items(), _fit_and_write(designs, judgements, engine)):
            outcomes[job] = outcome
            if isinstance(outcome, StoredRun):
                uploader.add(partial(Tracker.upload, run=outcome, sweep=folder), folder)

        runs = [outcome for job in jobs if isinstance(outcome := outcomes[job], StoredRun)]
        groups = group_runs(runs) if is_new else []
        ended = _final_record(running, jobs, outcomes, selected_scores(groups, was_searched=was_searched))
        sweep = StoredSweep(folder, ended if is_new else SweepRecord.read(folder), runs)
        if also_draw:
            also_draw(sweep)
        if is_new:
            from mibench.reporting.sweep_files import draw_sweep  # Importing matplotlib is slow.

            draw_sweep(sweep, groups)
            write_record(folder / SWEEP, sweep.record)
        uploader.add(partial(Tracker.upload_sweep, folder=folder), folder)
        if show:
            show(sweep)
    return sweep


def _fit_and_write(
    designs: Sequence[Design], judgements: dict[Job, Judgement], engine: Engine
) -> Iterator[tuple[Job, JobOutcome]]:
    """Write each job's folder as soon as its folds are fitted, and yield the job with its run or its error."""
    already_failed = [(design, design.job.error) for design in designs if design.job.error]
    to_fit = [design for design in designs if not design.job.error]
    with all_marked_as_running([design.job for design in designs]) as unfinished:
        fitted = fit_jobs([design.tasks(design.job.folder) for design in to_fit], engine)
        for design, results in chain(already_failed, ((to_fit[position], results) for position, results in fitted)):
            job = design.job
            if isinstance(results, Exception):
                write_failure(job, results)
            outcome = results if isinstance(results, Exception) else write_run(design, judgements[job], results)
            unfinished.remove(job)
            yield job, outcome


def _final_record(
    running: SweepRecord, jobs: Sequence[Job], outcomes: dict[Job, JobOutcome], scores: list[Selected]
) -> SweepRecord:
    entries = [_swept_job(job, outcomes) for job in jobs]
    status = COMPLETE if all(entry.status == COMPLETE for entry in entries) else "failed"
    return replace(running, status=status, jobs=entries, selected=main_score(scores), selections=scores)


def _swept_job(job: Job, outcomes: dict[Job, JobOutcome]) -> SweptJob:
    if isinstance(outcome := outcomes.get(job), Exception):
        return SweptJob(job.folder.name, job.swept, "failed", describe(outcome) + users_line(outcome))
    return SweptJob(job.folder.name, job.swept, COMPLETE if outcome else "pending")
