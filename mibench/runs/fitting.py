"""Fits the folds that are not in the cache yet, and collects the results job by job."""

from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from mibench.core import progress
from mibench.core.cache import size_limit
from mibench.core.errors import counted
from mibench.evaluation.folds import FoldResult
from mibench.runs.engines.engine import Engine
from mibench.runs.epoch_progress import Line, following_epochs
from mibench.runs.fold_task import FoldTask
from mibench.runs.uploads.live_run import LiveRun


def fit_folds(tasks: Sequence[FoldTask], engine: Engine, live: LiveRun | None = None) -> list[FoldResult]:
    """Return the results of one job's folds, in order. If a fold fails, its error is raised."""
    ((_, outcome),) = fit_jobs([tasks], engine, [live] if live else [])
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _name(task: FoldTask, job: int, n_jobs: int) -> str:
    return f"Fold {task.number}" if n_jobs == 1 else f"Job {job}, fold {task.number}"


def _reporting_to(task: FoldTask, progress_file: Path) -> FoldTask:
    return replace(task, outputs=replace(task.outputs, progress_file=progress_file))


def fit_jobs(
    jobs: Sequence[Sequence[FoldTask]], engine: Engine, live: Sequence[LiveRun] = ()
) -> Iterator[tuple[int, list[FoldResult] | Exception]]:
    """Fit the folds of several jobs, each given as its tasks.

    As soon as a job ends, this yields its position with its results, or with the error of its first fold to fail.
    The remaining folds of a failed job are skipped. If `live` is given, its items follow the progress of the jobs.
    """
    if not jobs:
        return
    cache_limit, any_task, total = size_limit(), jobs[0][0], sum(map(len, jobs))
    unfinished: dict[int, dict[int, FoldResult]] = {}  # The results so far, by job and by fold.
    todo: list[tuple[int, int]] = []
    for job, tasks in enumerate(jobs):
        cached = {fold: result for fold, task in enumerate(tasks) if (result := task.cached())}
        if len(cached) == len(tasks):
            yield job, list(cached.values())
        else:
            unfinished[job] = cached
            todo += [(job, fold) for fold in range(len(tasks)) if fold not in cached]
    n_cached = total - len(todo)
    if n_cached and not any_task.config.fresh:
        progress.say(f"{n_cached} of {counted(total, 'fold')} came from the cache. fresh=true fits them again.")

    label = "Fitting folds" if len(jobs) == 1 else f"Fitting the folds of {len(jobs)} jobs"
    progress.status(label, n_cached, total)
    names = [_name(jobs[job][fold], job, len(jobs)) for job, fold in todo]

    def report(position: int, lines: list[Line]) -> None:
        job, fold = todo[position]
        if live and (done := unfinished.get(job)) is not None:
            live[job].report(jobs[job][fold].number, lines, len(done))

    with following_epochs(any_task.cache, names, report) as followed:
        tasks = [_reporting_to(jobs[job][fold], followed.file(position)) for position, (job, fold) in enumerate(todo)]
        outcomes = engine.execute(
            tasks,
            is_wanted=lambda position: todo[position][0] in unfinished,
            n_of_first_job=sum(job == todo[0][0] for job, _ in todo),
        )
        with closing(outcomes):
            for done, (position, outcome) in enumerate(outcomes, n_cached + 1):
                followed.finish(position)
                progress.status(label, done, total)
                job, fold = todo[position]
                if job not in unfinished:
                    continue
                unfinished[job][fold] = outcome
                if isinstance(outcome, Exception):
                    del unfinished[job]
                    yield job, outcome
                elif len(unfinished[job]) == len(jobs[job]):
                    yield job, [result for _, result in sorted(unfinished.pop(job).items())]
                if not unfinished:
                    break
    with suppress(OSError):
        any_task.cache.prune(cache_limit)
