"""Waits for the jobs of Hydra's submitit launchers, and cancels them after an error.

On their own, these launchers give up at the first job that dies, and leave the other jobs running.
"""

import math
import re
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest.mock import patch

import psutil
from hydra.core.utils import JobReturn, JobStatus

from mibench.core import progress
from mibench.core.errors import counted, import_extra

_USUAL_ARRAY_LIMIT = 1001
_LONGEST_PAUSE_SECONDS = 30
_SLURM_TIMEOUT_SECONDS = 120


def _slurm(*command: str) -> str | None:
    """Return the output of a Slurm command, or None if Slurm is not installed or does not answer."""
    try:
        options: dict[str, Any] = {"capture_output": True, "errors": "replace", "timeout": _SLURM_TIMEOUT_SECONDS}
        return subprocess.run(command, check=True, **options).stdout
    except (OSError, subprocess.SubprocessError):
        return None


def _queued() -> dict[str, str] | None:
    """Return the script of each of this user's pending or running jobs and job arrays, by job id."""
    listed = _slurm("squeue", "--me", "--noheader", "--format=%F %o")
    return None if listed is None else dict(line.partition(" ")[::2] for line in listed.splitlines())


def _array_limit() -> int:
    stated = re.search(r"^MaxArraySize\s*=\s*(\d+)", _slurm("scontrol", "show", "config") or "", re.MULTILINE)
    return max(1, int(stated[1])) if stated else _USUAL_ARRAY_LIMIT


def _cancel(ids: Sequence[str]) -> None:
    if ids and _slurm("scancel", *ids) is None:
        progress.say(f"Slurm did not cancel this sweep's jobs. Do it with: scancel {' '.join(ids)}")


def _kill(process: psutil.Process) -> None:
    with suppress(psutil.Error):
        for member in (process, *process.children(recursive=True)):
            with suppress(psutil.Error):
                member.kill()


def stop_jobs_in(folder: Path, *, on_slurm: bool) -> None:
    """Stop every job whose files are in `folder`. Stored ids would be unsafe, because Slurm reuses job ids."""
    for process in psutil.process_iter(["cmdline"]):
        words = process.info["cmdline"] or []
        if "submitit.local._local" in words and Path(words[-1]).is_relative_to(folder):
            _kill(process)
    if ids := [job for job, script in ((on_slurm and _queued()) or {}).items() if Path(script).is_relative_to(folder)]:
        progress.say(f"Cancelling this sweep's jobs in Slurm's queue: {', '.join(ids)}. Finished folds are kept.")
        _cancel(ids)


def _wait_for(jobs: Sequence[Any], *, on_slurm: bool) -> None:
    waiting, began = list(jobs), time.monotonic()
    while waiting:
        progress.status(f"Waiting for the launcher's {counted(len(jobs), 'job')}", len(jobs) - len(waiting), len(jobs))
        time.sleep(min(_LONGEST_PAUSE_SECONDS, 0.5 + (time.monotonic() - began) / 20))
        if not on_slurm:
            waiting = [job for job in waiting if not job.done()]
        elif (queued := _queued()) is not None:  # submitit would ask `sacct`, which not every cluster has.
            waiting = [job for job in waiting if job.job_id.partition("_")[0] in queued and not _has_result(job)]


def _has_result(job: Any) -> bool:
    return job.paths.result_pickle.exists()


@dataclass(frozen=True)
class _EndedJob:
    """Wraps a job for the launcher. A job that died gives a score of NaN, so the launcher goes on to the others."""

    job: Any

    def results(self) -> list[JobReturn]:
        with suppress(Exception):
            if _has_result(self.job):
                return self.job.results()
        return [JobReturn(status=JobStatus.COMPLETED, _return_value=math.nan)]


@contextmanager
def supervised(folder: Path, *, on_slurm: bool) -> Iterator[None]:
    """Make the launcher submit arrays within Slurm's size limit, wait for every job, and cancel them on an error."""
    executor = import_extra("submitit", extra="slurm", purpose="hydra/launcher=submitit").AutoExecutor
    submit: Callable[..., list[Any]] = executor.map_array

    def submit_and_wait(self: Any, function: Callable[..., Any], *columns: Sequence[Any]) -> list[_EndedJob]:
        size, jobs = _array_limit() if on_slurm else len(columns[0]), []
        try:
            for first in range(0, len(columns[0]), size):
                jobs += submit(self, function, *(column[first : first + size] for column in columns))
            _wait_for(jobs, on_slurm=on_slurm)
        except BaseException:
            stop_jobs_in(folder, on_slurm=on_slurm)
            raise
        return list(map(_EndedJob, jobs))

    # Hydra accepts only launchers from the `hydra_plugins` namespace, so a subclass defined here would be refused.
    with patch.object(executor, "map_array", submit_and_wait):
        yield
