"""Runs jobs: checks them all, computes the folds that the cache lacks, and records each job as it ends."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field

from mibench.core import progress
from mibench.core.cache import size_limit
from mibench.core.errors import InputError, describe
from mibench.core.versions import model_code_version
from mibench.evaluation.folds import STAGE, FoldResult, Plan
from mibench.evaluation.record import COMPLETE, CONFIG, RESULT, Run
from mibench.models.pipeline import Pipeline
from mibench.preprocessing.loading import Loaded
from mibench.tracking.tracker import Tracker
from mibench.workflows import engines
from mibench.workflows.folders import claimed, earlier_record, output_folder
from mibench.workflows.jobs import Job, folder_name
from mibench.workflows.results import write_run, write_status
from mibench.workflows.tasks import FoldTask


@dataclass
class Work:
    """A checked job, with the folds that are done so far."""

    job: Job
    loaded: Loaded
    plan: Plan
    tasks: list[FoldTask]
    folds: dict[int, FoldResult] = field(default_factory=dict)
    error: Exception | None = None

    @property
    def results(self) -> list[FoldResult]:
        return [self.folds[index] for index in range(len(self.tasks))]


def prepare(job: Job) -> Work:
    """Load the data and plan the folds. Bad input stops here, before any training."""
    Pipeline(job.config)
    trials_key, loaded = job.library.load(job.config)
    plan = Plan.make(job.config, loaded.trials)
    version = model_code_version() if job.config["engine"] == "ray" else None
    tasks = [
        FoldTask(job.config, fold, plan.seed(index), key, trials_key, job.library.cache, list(sys.path), version)
        for index, (fold, key) in enumerate(zip(plan.folds, plan.keys(), strict=True))
    ]
    return Work(job, loaded, plan, tasks, error=job.error)


def compute(works: Sequence[Work], meanwhile: Callable[[], None] = lambda: None) -> Iterator[Work]:
    """Yield each work once all its folds are done, or as soon as one fails."""
    if not works:
        return
    limit, config, cache = size_limit(), works[0].job.config, works[0].job.library.cache
    todo: list[tuple[Work, int]] = []
    for work in works:
        for index, task in enumerate(work.tasks):
            if (stored := cache.get(STAGE, task.key)) is not None:
                work.folds[index] = stored
            elif not work.error:
                todo.append((work, index))
        if work.error or len(work.folds) == len(work.tasks):
            yield work
    total = sum(len(work.tasks) for work in works)
    label = "Fitting folds" if len(works) == 1 else f"Fitting the folds of {len(works)} jobs"
    progress.status(label, total - len(todo), total)
    outcomes = engines.execute(
        [work.tasks[index] for work, index in todo],
        engine=config["engine"],
        jobs=config["jobs"],
        threads=config["threads"],
        is_wanted=lambda position: not todo[position][0].error,
        meanwhile=meanwhile,
    )
    with closing(outcomes):
        for done, (position, outcome) in enumerate(outcomes, total - len(todo) + 1):
            progress.status(label, done, total)
            work, index = todo[position]
            if work.error:
                continue
            if isinstance(outcome, Exception):
                work.error = outcome
            else:
                work.folds[index] = outcome
            if work.error or len(work.folds) == len(work.tasks):
                yield work
            if all(work.error for work in works):
                break
    with suppress(OSError):
        cache.prune(limit)


def finished_run(job: Job) -> Run | None:
    record = earlier_record(job.folder, RESULT, job.fingerprint)
    is_whole = all((job.folder / name).exists() for name in (CONFIG, "predictions.csv", "validation.csv"))
    return Run(job.folder, record) if record and record["status"] == COMPLETE and is_whole else None


def record(works: Sequence[Work], tracker: Tracker) -> Iterator[tuple[Job, Run | Exception]]:
    """Compute the works and write their folders. The caller holds those."""
    unfinished = {id(work): work.job for work in works}
    try:
        for job in unfinished.values():
            write_status(job, "running")
        for work in compute(works, meanwhile=tracker.warm_up):
            outcome = work.error or write_run(work.job, work.plan, work.loaded, work.results)
            del unfinished[id(work)]
            if isinstance(outcome, Exception):
                write_status(work.job, "failed", describe(outcome))
            work.folds.clear()
            yield work.job, outcome
    except BaseException as error:
        for job in unfinished.values():
            with suppress(OSError):
                write_status(job, *(("failed", describe(error)) if isinstance(error, Exception) else ("interrupted",)))
        raise


def run_job(job: Job) -> Run:
    """Run one job in its own folder. Asked again, it resumes, or returns the finished run."""
    job.folder = output_folder(job.config, f"{folder_name(job.stem)}-{job.fingerprint[:8]}")
    tracker = Tracker.of(job.config)
    run = finished_run(job)
    if run and tracker.holds(run.path):
        progress.say("This run was already finished; nothing was computed again.")
        return run
    work = None if run else prepare(job)
    with claimed(job.folder):
        run = finished_run(job)
        if run is None:
            ((_, outcome),) = record([work or prepare(job)], tracker)
            if isinstance(outcome, InputError):
                for name in (RESULT, CONFIG):
                    (job.folder / name).unlink()
            if isinstance(outcome, Exception):
                raise outcome
            run = outcome
        tracker.try_upload(run)
    return run
