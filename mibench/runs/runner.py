"""The main path of `mibench run`: claim the folder, load, split, judge, fit, write and upload."""

from collections.abc import Callable
from functools import partial

from mibench.config.schema import CONFIG
from mibench.core.records import COMPLETE, MANIFEST, as_record
from mibench.evaluation.result import Result
from mibench.evaluation.stored import PREDICTIONS, RESULT, StoredRun, kept_model_folder
from mibench.runs.design import judge_design, load, split
from mibench.runs.engines.engine import Engine
from mibench.runs.fitting import fit_folds
from mibench.runs.folders import claimed, earlier_record, output_folder, say_reused
from mibench.runs.jobs import Job
from mibench.runs.status import marked_as_running
from mibench.runs.uploader import Uploader
from mibench.runs.writing import write_run
from mibench.tracking.tracker import Tracker


def run_job(job: Job, show: Callable[[StoredRun], None] | None = None) -> StoredRun:
    """Run one job in its own folder. A repeated call resumes an unfinished run, and returns a finished one.

    The command line passes `show`, which prints the score while the upload to MLflow is still going on.
    """
    job.folder = output_folder(job.config, job.default_folder_name(job.fingerprint))
    if (run := finished_run(job)) and Tracker.of(job.config).is_up_to_date(run.path):
        # There is nothing to write, so the folder is not claimed, and may be read-only.
        say_reused("This run was", job.config)
        if show:
            show(run)
        return run

    with claimed(job.folder), Uploader(job.config, in_background=bool(show)) as uploader:
        if run := finished_run(job):  # Its upload failed earlier, or another process has just finished it.
            say_reused("This run was", job.config)
        else:
            with Engine([job.config]) as engine:
                start_imports(engine, uploader)
                trials = load(job)
                design = split(job, trials)
                judgement = judge_design(design)
                uploader.open_store()
                with marked_as_running(job):
                    results = fit_folds(design.tasks(job.folder), engine)
                    run = write_run(design, judgement, results)
        uploader.add(partial(Tracker.upload, run=run), run.path)
        if show:
            show(run)
    return run


def start_imports(engine: Engine, uploader: Uploader) -> None:
    """Have another process import libraries while this one loads the data.

    If workers are needed, their libraries go first, because no fold can start without them. MLflow is then imported
    later, when `Uploader.open_store` is called.
    """
    if not engine.start_imports():
        uploader.start_imports()


def finished_run(job: Job) -> StoredRun | None:
    """Return the run in the job's folder if it is complete, has all its files, and `fresh` is not set."""
    content = earlier_record(job.folder, RESULT, job.fingerprint)
    has_files = all((job.folder / name).exists() for name in (CONFIG, PREDICTIONS, "validation.csv"))
    if not (content and content["status"] == COMPLETE and has_files and not job.config.fresh):
        return None
    result = as_record(Result, content, job.folder / RESULT)
    kept = (kept_model_folder(job.folder, int(number)) / MANIFEST for number in result.folds if job.config.keep_models)
    return StoredRun(job.folder, result) if all(path.exists() for path in kept) else None
