"""Records in `result.json` or `audit.json` that a job is running, has failed or was interrupted."""

import shutil
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, Literal

from mibench.config.schema import CONFIG
from mibench.core.errors import InputError, describe
from mibench.core.files import write_json, write_text
from mibench.core.records import FORMAT_VERSION, timestamp
from mibench.evaluation.result import with_mark
from mibench.evaluation.stored import AUDIT, FOLDS, RESULT
from mibench.runs.differences import say_data_differences
from mibench.runs.jobs import Job
from mibench.runs.storing_code import remove_code, store_code
from mibench.tracking.receipts import RECEIPT

TRACEBACK = "traceback.txt"
Command = Literal["run", "audit"]
_RECORDS = {"run": RESULT, "audit": AUDIT}


def header(job: Job, status: str, command: str) -> dict[str, Any]:
    """Return the first keys of a record. That of an unfinished job has only its id and times besides."""
    return {
        "format_version": FORMAT_VERSION,
        "status": status,
        "name": with_mark(job.name, "LEAKY" if job.config.splits_windows else ""),
        "fingerprint": job.fingerprint,
        "command": job.request.command(command),
        "time": timestamp(),
    }


def _write_unfinished(job: Job, status: str, command: Command, **fields: str) -> None:
    write_json(job.folder / _RECORDS[command], header(job, status, command) | job.attempt.fields() | fields)


def _write_status(job: Job, status: str, command: Command) -> None:
    _write_unfinished(job, status, command)
    job.config.write(job.folder)
    for stale in (TRACEBACK, RECEIPT):
        (job.folder / stale).unlink(missing_ok=True)


def write_failure(job: Job, error: Exception, command: Command = "run") -> None:
    _write_unfinished(job, "failed", command, error=describe(error))
    write_text(job.folder / TRACEBACK, "".join(traceback.format_exception(error)).encode(errors="replace").decode())


@contextmanager
def all_marked_as_running(jobs: Sequence[Job], command: Command = "run") -> Iterator[set[Job]]:
    """Mark the jobs as running, and yield them as a set from which the caller removes each job that ends.

    If the block raises, the jobs that are still in the set are marked as failed, or as interrupted after Ctrl-C.
    """
    unfinished = set(jobs)
    try:
        for job in jobs:
            _write_status(job, "running", command)
            store_code(job.folder, [job])
            # An earlier attempt may have left half of a fold's files. Those of finished folds are in the cache.
            shutil.rmtree(job.folder / FOLDS, ignore_errors=True)
        yield unfinished
    except BaseException as error:
        for job in unfinished:
            with suppress(OSError):
                if isinstance(error, Exception):
                    write_failure(job, error, command)
                else:
                    _write_status(job, "interrupted", command)
        raise


@contextmanager
def marked_as_running(job: Job, command: Command = "run") -> Iterator[None]:
    """Mark one job as running, and as failed or interrupted if the block raises. Wrong input leaves no files."""
    say_data_differences([job])
    try:
        with all_marked_as_running([job], command):
            yield
    except InputError:
        for name in (_RECORDS[command], CONFIG, TRACEBACK):
            (job.folder / name).unlink(missing_ok=True)
        shutil.rmtree(job.folder / FOLDS, ignore_errors=True)
        remove_code(job.folder, job)
        raise
