"""A sweep: many jobs in subfolders of one folder, with one table and one plot."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain
from pathlib import Path

from msgspec.structs import replace

from mibench.core import progress
from mibench.core.errors import InputError, counted, describe
from mibench.core.hashing import digest
from mibench.core.records import COMPLETE, write_record
from mibench.core.tracebacks import users_line
from mibench.evaluation.judge.judging import Judgement
from mibench.evaluation.own_metrics import OwnMetric, build_metrics
from mibench.evaluation.ranking import group_runs
from mibench.evaluation.result import Selected
from mibench.evaluation.selected import main_score, selected_scores
from mibench.evaluation.stored import RESULT, SWEEP, SkippedJob, StoredRun, StoredSweep, SweepRecord, SweptJob
from mibench.runs.attempts import Attempt
from mibench.runs.design import Design, judge_design, load
from mibench.runs.engines.engine import Engine
from mibench.runs.fitting import fit_jobs
from mibench.runs.folders import earlier_record, folder_name, say_reused
from mibench.runs.grid import load_and_split_all
from mibench.runs.jobs import Job
from mibench.runs.runner import finished_run, start_imports, with_new_names
from mibench.runs.status import all_marked_as_running, write_failure
from mibench.runs.sweep_folder import SweepFolder, claimed_sweep, default_folder, job_id
from mibench.runs.uploads.entries import parent_entry, run_entry, sweep_entry
from mibench.runs.uploads.live_run import LiveRun
from mibench.runs.uploads.users_names import merge_names
from mibench.runs.writing import write_run
from mibench.training.sizes import sizes_of

JobOutcome = StoredRun | Exception
Show = Callable[[StoredSweep], None]


def check_can_be_swept(keys: Sequence[str]) -> None:
    for key in ("output_dir", "engine", "jobs", "fresh", "skip_impossible"):
        if key in keys:
            raise InputError(f"{key} belongs to the whole sweep. Give it one value.")


def run_sweep(
    jobs: Sequence[Job],
    command: str,
    *,
    folder: Path | None = None,
    fingerprint: str | None = None,
    name: str | None = None,
    also_draw: Callable[[StoredSweep], None] | None = None,
    show: Show | None = None,
    skipped: Sequence[SkippedJob] = (),
    was_searched: bool = False,
) -> StoredSweep:
    """Run the jobs, each in a subfolder. `show` has the same meaning as in `run_job`."""
    check_can_be_swept(list(jobs[0].swept))
    fingerprint = fingerprint or digest([job.fingerprint for job in jobs])
    folder = folder or default_folder(jobs[0], fingerprint)
    with claimed_sweep(folder, jobs[0], fingerprint, command, in_background=bool(show)) as claim:
        return run_jobs(
            claim, jobs, name=name, was_searched=was_searched, also_draw=also_draw, show=show, skipped=skipped
        )


def run_jobs(
    folder: SweepFolder,
    jobs: Sequence[Job],
    *,
    name: str | None = None,
    was_launched: bool = False,
    was_searched: bool = False,
    also_draw: Callable[[StoredSweep], None] | None = None,
    show: Show | None = None,
    skipped: Sequence[SkippedJob] = (),
) -> StoredSweep:
    """Take the jobs through the same stages as `run_job`.

    All jobs are loaded, split and judged before any is fitted. After that, a job that fails does not stop the others.
    `was_launched` says that a Hydra plugin has fitted the folds, and has given each job its attempt.
    """
    uploader, finished = folder.uploader, _assign_folders(folder, jobs, was_launched=was_launched)
    waiting = [job for job in jobs if job not in finished]
    if len({(job.config.mlflow.enabled, job.config.mlflow.experiment) for job in jobs}) > 1:
        progress.say("A sweep is logged as a whole, so the first job's mlflow.experiment and mlflow.enabled are used.")
    if finished:
        say_reused(f"{len(finished)} of {counted(len(jobs), 'job')} had", next(iter(finished)).config)
    with Engine([job.config for job in jobs]) as engine:
        if waiting:
            start_imports(engine, uploader)
        designs = load_and_split_all(waiting)
        judgements = {design.job: judge_design(design) for design in designs}

        outcomes: dict[Job, JobOutcome] = dict(finished)
        caveats = [one.caveats for one in judgements.values()] + [run.result.caveats for run in finished.values()]
        listed = [_swept_job(job, outcomes) for job in jobs]
        running = replace(folder.running_record(jobs, list(jobs[0].swept), listed, caveats, name), skipped=[*skipped])
        if not (is_new := bool(waiting) or not folder.was_complete):
            running = folder.finished_record(running.label)
        entry, parent = folder.entry(running, jobs), parent_entry(running, folder.path)
        if is_new:
            folder.begin(running, entry, jobs, was_searched=was_searched)
        live = {job: LiveRun(job, judgements[job], uploader.add, parent=parent) for job in waiting}
        for job, outcome in chain(finished.items(), _fit_and_write(designs, judgements, engine, live)):
            outcomes[job] = outcome
            if isinstance(outcome, Exception):
                live[job].fail(outcome)
            elif uploader.is_enabled:
                uploader.add(run_entry(outcome, parent, is_new=job.attempt.is_new))

    runs = [outcome for job in jobs if isinstance(outcome := outcomes[job], StoredRun)]
    groups = group_runs(runs) if is_new else []
    scores = partial(selected_scores, groups, _shared_metrics(jobs) if is_new else {}, was_searched=was_searched)
    ended = _final_record(running, jobs, outcomes, scores(settings_only=False))
    ended.setting_selections = scores(settings_only=True)
    record = replace(ended, **folder.attempt.fields()) if is_new else running
    sweep = StoredSweep(folder.path, record, runs)
    if also_draw:
        also_draw(sweep)
    if is_new:
        from mibench.reporting.sweep_files import draw_sweep  # Importing matplotlib is slow.

        draw_sweep(sweep, groups)
        write_record(folder.path / SWEEP, record)
    if uploader.is_enabled:
        uploader.add(sweep_entry(sweep, entry))
    if show:
        show(sweep)
    return sweep


def _shared_metrics(jobs: Sequence[Job]) -> dict[str, OwnMetric]:
    """Return the user's metrics that are the same in every job."""
    first, *others = (job.config.own_metrics for job in jobs)
    shared = {name: metric for name, metric in first.items() if all(other.get(name) == metric for other in others)}
    return build_metrics(shared, sizes_of(load(jobs[0]))) if shared else {}


def _assign_folders(folder: SweepFolder, jobs: Sequence[Job], *, was_launched: bool) -> dict[Job, StoredRun]:
    """Give each job its folder, and each unfinished one its attempt. Return the runs of the finished ones."""
    finished = {}
    for number, job in enumerate(jobs):
        label = ",".join(f"{key.rpartition('.')[2]}={value}" for key, value in job.swept.items())
        job.folder = folder.path / folder_name(f"{number:0{len(str(len(jobs) - 1))}}-{label}")
        has_new_names = merge_names(job, RESULT)
        if run := finished_run(job):
            finished[job] = with_new_names(job, run) if has_new_names else run
        else:
            if not was_launched:
                job.attempt = Attempt(job_id(folder.attempt.id, number), folder.attempt.is_new)
            job.attempt.follow(job.folder, earlier_record(job.folder, RESULT, job.fingerprint))
    return finished


def _fit_and_write(
    designs: Sequence[Design], judgements: dict[Job, Judgement], engine: Engine, live: dict[Job, LiveRun]
) -> Iterator[tuple[Job, JobOutcome]]:
    """Write each job's folder as soon as its folds are fitted, and yield the job with its run or its error."""
    already_failed = [(design, design.job.error) for design in designs if design.job.error]
    to_fit = [design for design in designs if not design.job.error]
    with all_marked_as_running([design.job for design in designs]) as unfinished:
        tasks = [design.tasks(design.job.folder) for design in to_fit]
        fitted = fit_jobs(tasks, engine, [live[design.job] for design in to_fit])
        for design, results in chain(already_failed, ((to_fit[position], results) for position, results in fitted)):
            job = design.job
            job.attempt.start()  # A job whose folds all came from the cache has not started yet.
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
