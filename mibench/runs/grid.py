"""The jobs of a sweep: one for each combination of the swept values, less those that cannot be run."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from mibench.config.overrides import key_of
from mibench.config.request import Request
from mibench.core import progress
from mibench.core.errors import InputError
from mibench.evaluation.stored import SkippedJob
from mibench.preprocessing.loading import TrialLoader
from mibench.reporting.tables import setting
from mibench.runs.design import Design, load_and_split
from mibench.runs.jobs import Job
from mibench.runs.planning import planned_jobs

Item = TypeVar("Item")
_SAMPLE_SIZE = 12


@dataclass(frozen=True)
class Grid:
    jobs: list[Job]
    skipped: list[SkippedJob]
    was_searched: bool = False  # Whether a sweeper proposed the jobs, now or in the stored sweep that is run again.


def with_params(request: Request, params: Sequence[str]) -> Request:
    """Put the overrides of `hydra.sweeper.params` first. As in Hydra, a typed override replaces that of its key."""
    typed = set(map(key_of, request.overrides))
    return request.with_overrides([*(text for text in params if key_of(text) not in typed), *request.overrides])


def plan_grid(request: Request) -> Grid:
    """Compose a job for each combination of the swept values.

    A combination that is refused ends the sweep, unless `skip_impossible` is set. With that key, each job is also
    loaded and split here, because some settings do not fit the data.
    """
    loaders: dict[str, TrialLoader] = {}
    plan, jobs = planned_jobs(request), list[Job]()
    combinations, skipped = plan.jobs, list(plan.skipped)

    def job_at(number: int) -> Job:
        job = combinations[number].composed(loaders)
        if job.config.skip_impossible:
            load_and_split(job)
        return job

    for number, swept in enumerate(one.swept for one in combinations):
        progress.status("Composing the configurations", number, len(combinations))
        try:
            jobs.append(job_at(number))
        except InputError as error:
            if request.shared_by_jobs().sections.get("skip_impossible"):
                skipped.append(SkippedJob(swept, str(error)))
            elif jobs or _any_succeeds(job_at, range(1, len(combinations))):
                raise _refusal(swept, error) from error
            else:
                raise
    if not jobs:
        raise InputError(f"No job of the sweep can be run. The first: {skipped[0].reason}")
    return Grid(jobs, skipped, plan.was_searched)


def load_and_split_all(jobs: Sequence[Job]) -> list[Design]:
    """Load and split each job. If only some do not fit the data, the error says how to leave those out."""
    designs: list[Design] = []
    for job in jobs:
        try:
            designs.append(load_and_split(job))
        except InputError as error:
            if designs or _any_succeeds(load_and_split, jobs[1:][-1:]):
                raise _refusal(job.swept, error) from error
            raise
    return designs


def _any_succeeds(attempt: Callable[[Item], object], items: Sequence[Item]) -> bool:
    """Try a sample of the items, from the last. Trying all would be slow if the fault is one that every job has."""
    for item in items[:: -max(1, len(items) // _SAMPLE_SIZE)]:
        with suppress(InputError):
            attempt(item)
            return True
    return False


def _refusal(swept: dict[str, str], error: InputError) -> InputError:
    return InputError(
        f"The job with {setting(swept)} cannot be run: {error}\n"
        "To leave out such jobs and run the others, add skip_impossible=true."
    )
