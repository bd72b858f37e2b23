"""The main path of `mibench run`: claim the folder, load, split, judge, fit, write and upload."""

from collections.abc import Callable
from contextlib import ExitStack

from mibench.config.schema import CONFIG
from mibench.core.records import COMPLETE, MANIFEST, as_record
from mibench.evaluation.result import Result
from mibench.evaluation.stored import PREDICTIONS, RESULT, StoredRun, kept_model_folder
from mibench.runs.attempts import Attempt
from mibench.runs.design import judge_design, load, split
from mibench.runs.engines.engine import Engine
from mibench.runs.fitting import fit_folds
from mibench.runs.folders import claimed, earlier_record, output_folder, say_reused
from mibench.runs.jobs import Job
from mibench.runs.status import marked_as_running
from mibench.runs.uploads.entries import run_entry
from mibench.runs.uploads.live_run import LiveRun
from mibench.runs.uploads.uploader import Uploader
from mibench.runs.uploads.users_names import merge_names, store_names
from mibench.runs.writing import write_run


def run_job(job: Job, show: Callable[[StoredRun], None] | None = None) -> StoredRun:
    """Run one job in its own folder. A repeated call resumes an unfinished run, and returns a finished one.

    The command line passes `show`, which prints the score while the upload to MLflow is still going on.
    """
    job.folder = output_folder(job.config, job.default_folder_name(job.fingerprint))
    with ExitStack() as claim, Uploader(job.config, job.folder, in_background=bool(show)) as uploader:
        has_new_names = merge_names(job, RESULT)
        # A finished run's folder is claimed only to change it, and so may be read-only.
        if not (run := finished_run(job)) or has_new_names:
            claim.enter_context(claimed(job.folder))
            run = finished_run(job)  # Another process may have finished it meanwhile.
        if run:
            say_reused("This run was", job.config)
            run = with_new_names(job, run) if has_new_names else run
        else:
            run = _run(job, uploader)
        if uploader.is_enabled:
            uploader.add(run_entry(run, is_new=job.attempt.is_new))
        if show:
            show(run)
    return run


def _run(job: Job, uploader: Uploader) -> StoredRun:
    earlier = earlier_record(job.folder, RESULT, job.fingerprint)
    job.attempt = Attempt.of_run(job.folder, earlier, fresh=job.config.fresh)
    with Engine([job.config]) as engine:
        start_imports(engine, uploader)
        trials = load(job)
        design = split(job, trials)
        judgement = judge_design(design)
        with marked_as_running(job):
            (live := LiveRun(job, judgement, uploader.add)).begin()
            results = fit_folds(design.tasks(job.folder), engine, live)
            return write_run(design, judgement, results)


def start_imports(engine: Engine, uploader: Uploader) -> None:
    """Have another process import libraries while this one loads the data.

    If workers are needed, their libraries go first, because no fold can start without them. MLflow is then imported
    later, when the uploader gets its first entry.
    """
    if not engine.start_imports():
        uploader.start_imports()


def with_new_names(job: Job, run: StoredRun) -> StoredRun:
    """Store the job's MLflow name and tags in a finished run's folder, and return the updated run."""
    return StoredRun(run.path, store_names(job, run.result, RESULT))


def finished_run(job: Job) -> StoredRun | None:
    """Return the run in the job's folder if it is complete, has all its files, and `fresh` is not set."""
    content = earlier_record(job.folder, RESULT, job.fingerprint)
    has_files = all((job.folder / name).exists() for name in (CONFIG, PREDICTIONS, "validation.csv"))
    if not (content and content["status"] == COMPLETE and has_files and not job.config.fresh):
        return None
    result = as_record(Result, content, job.folder / RESULT)
    kept = (kept_model_folder(job.folder, int(number)) / MANIFEST for number in result.folds if job.config.keep_models)
    return StoredRun(job.folder, result) if all(path.exists() for path in kept) else None
