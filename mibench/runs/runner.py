"""Runs jobs: checks them all, computes the folds that the cache lacks, and records each job as it ends."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from functools import partial
from itertools import chain

from mibench.config.schema import CONFIG
from mibench.core import progress
from mibench.core.cache import size_limit
from mibench.core.errors import InputError, counted
from mibench.core.records import COMPLETE, as_record
from mibench.evaluation.folds import FoldResult
from mibench.evaluation.result import Result
from mibench.evaluation.stored import PREDICTIONS, RESULT, StoredRun
from mibench.runs.crew import Crew, hired
from mibench.runs.engines.engine import Engine
from mibench.runs.fold_task import FoldTask
from mibench.runs.folders import claimed, earlier_record, output_folder, say_reused
from mibench.runs.jobs import Job
from mibench.runs.writing import TRACEBACK, write_failure, write_run, write_status
from mibench.tracking.tracker import Tracker


def run_job(job: Job, show: Callable[[StoredRun], None] | None = None) -> StoredRun:
    """Run one job in its own folder. Asked again, it resumes, or returns the finished run.

    A command gives `show`, which is called as soon as the folder is complete. It returns once MLflow has the run.
    """
    job.folder = output_folder(job.config, job.folder_stem(job.fingerprint))
    with hired([job], is_command=bool(show)) as crew:
        run = finished_run(job)
        if run and crew.uploads.tracker.holds(run.path):
            say_reused("This run was", job.config)
            crew.finish(show and partial(show, run))
            return run
        crew.prepare([] if run else [job])
        with claimed(job.folder):
            if run := finished_run(job):  # another process may have finished it meanwhile
                say_reused("This run was", job.config)
            else:
                run = _record_alone(job, crew)
            crew.uploads.add(partial(Tracker.upload, run=run), run.path)
            crew.finish(show and partial(show, run))
    return run


def finished_run(job: Job) -> StoredRun | None:
    """The run in the job's folder, if it is complete, with all its files, and no fresh one is asked for."""
    content = earlier_record(job.folder, RESULT, job.fingerprint)
    is_whole = all((job.folder / name).exists() for name in (CONFIG, PREDICTIONS, "validation.csv"))
    if content and content["status"] == COMPLETE and is_whole and not job.config.fresh:
        return StoredRun(job.folder, as_record(Result, content, job.folder / RESULT))
    return None


def _record_alone(job: Job, crew: Crew) -> StoredRun:
    ((_, outcome),) = record([job], crew)
    if isinstance(outcome, InputError):  # wrong input leaves no folder behind
        for name in (RESULT, CONFIG, TRACEBACK):
            (job.folder / name).unlink()
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def record(jobs: Sequence[Job], crew: Crew) -> Iterator[tuple[Job, StoredRun | Exception]]:
    """Compute the jobs and write their folders, which must be claimed. Yields each with its run or its error."""
    unfinished = set(jobs)
    try:
        for job in jobs:
            write_status(job, "running")
        healthy, failed = [job for job in jobs if not job.error], [(job, job.error) for job in jobs if job.error]

        def meanwhile() -> None:
            _ = healthy[0].judgement
            crew.meanwhile()

        computed = compute([job.tasks for job in healthy], crew.engine, meanwhile)
        for job, outcome in chain(failed, ((healthy[number], outcome) for number, outcome in computed)):
            ended = outcome if isinstance(outcome, Exception) else write_run(job, outcome)
            unfinished.remove(job)
            if isinstance(ended, Exception):
                write_failure(job, ended)
            yield job, ended
    except BaseException as error:
        for job in unfinished:
            with suppress(OSError):
                if isinstance(error, Exception):
                    write_failure(job, error)
                else:
                    write_status(job, "interrupted")
        raise


def compute(
    batches: Sequence[Sequence[FoldTask]], engine: Engine, meanwhile: Callable[[], None] = lambda: None
) -> Iterator[tuple[int, list[FoldResult] | Exception]]:
    """Yield a batch's position with its results once all its tasks are done, or with the error of the first to fail."""
    if not batches:
        return
    limit, first, total = size_limit(), batches[0][0], sum(map(len, batches))
    unfinished: dict[int, dict[int, FoldResult]] = {}
    todo: list[tuple[int, int]] = []
    for number, tasks in enumerate(batches):
        found = {index: result for index, task in enumerate(tasks) if (result := task.cached())}
        if len(found) == len(tasks):
            yield number, list(found.values())
        else:
            unfinished[number] = found
            todo += [(number, index) for index in range(len(tasks)) if index not in found]
    if len(todo) < total and not first.config.fresh:
        progress.say(
            f"{total - len(todo)} of {counted(total, 'fold')} came from the cache. fresh=true fits them again."
        )
    label = "Fitting folds" if len(batches) == 1 else f"Fitting the folds of {len(batches)} jobs"
    progress.status(label, total - len(todo), total)
    waiting = [batches[number][index] for number, index in todo]
    n_first = sum(number == todo[0][0] for number, _ in todo)
    outcomes = engine.execute(waiting, lambda position: todo[position][0] in unfinished, meanwhile, n_first)
    with closing(outcomes):
        for done, (position, outcome) in enumerate(outcomes, total - len(todo) + 1):
            progress.status(label, done, total)
            number, index = todo[position]
            if number not in unfinished:
                continue
            unfinished[number][index] = outcome
            if isinstance(outcome, Exception):
                del unfinished[number]
                yield number, outcome
            elif len(unfinished[number]) == len(batches[number]):
                yield number, [result for _, result in sorted(unfinished.pop(number).items())]
            if not unfinished:
                break
    with suppress(OSError):
        first.cache.prune(limit)


def compute_all(
    tasks: Sequence[FoldTask], engine: Engine, meanwhile: Callable[[], None] = lambda: None
) -> list[FoldResult]:
    """The results of one job's tasks, in their order. A failure is raised."""
    ((_, outcome),) = compute([tasks], engine, meanwhile)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome
