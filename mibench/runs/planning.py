"""Lists the jobs that a sweep asks for, before any is composed: by its overrides, or by its stored folder.

A stored sweep is run again from the resolved `config.yaml` of each job, and not from its command. So it depends on no
environment variable, on no default of a later release, and on nothing that a sweeper would propose now.
"""

import shlex
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from mibench.config.overrides import expand, key_of
from mibench.config.request import Request
from mibench.config.schema import CONFIG
from mibench.core.errors import InputError, listing, one_line
from mibench.core.provenance import Provenance
from mibench.core.records import read_versioned
from mibench.core.sections import is_within
from mibench.evaluation.selected import SEARCHED
from mibench.evaluation.stored import RESULT, SWEEP, SkippedJob, SweepRecord
from mibench.preprocessing.loading import TrialLoader
from mibench.runs.jobs import Job


@dataclass(frozen=True)
class PlannedJob:
    request: Request
    swept: dict[str, str]
    stored_in: Path | None = None  # The folder of a job that is run again.

    def composed(self, loaders: dict[str, TrialLoader]) -> Job:
        request = self.request
        if folder := self.stored_in:
            earlier = _overrides_behind(folder, self.swept)
            request = replace(request, config_file=folder / CONFIG, stored_sweep=None, earlier_overrides=earlier)
        return replace(Job.of(request, loaders), swept=self.swept)


@dataclass(frozen=True)
class Plan:
    jobs: list[PlannedJob]
    skipped: Sequence[SkippedJob] = ()  # What a stored sweep left out has no configuration, and stays left out.
    was_searched: bool = False


def planned_jobs(request: Request) -> Plan:
    """Return a job for each combination of the swept values, and of those with each job of a stored sweep."""
    combinations = expand(request.overrides, request.sources.files)
    if not (folder := request.stored_sweep):
        return Plan(
            [
                PlannedJob(replace(request, overrides=overrides, job_number=number), swept)
                for number, (overrides, swept) in enumerate(combinations)
            ]
        )
    record, jobs = SweepRecord.read(folder), list[PlannedJob]()
    for text in request.overrides:
        for key in (key for key in record.swept if is_within(key, key_of(text))):
            raise InputError(
                f"'{text}' sets {key}, over which {folder} has swept. Leave it out, or give the folder of one job."
            )
    for job in record.jobs:
        for overrides, swept in combinations:
            numbered = replace(request, overrides=overrides, job_number=len(jobs))
            jobs.append(PlannedJob(numbered, job.swept | swept, folder / job.folder))
    skipped = [SkippedJob(job.swept | swept, job.reason) for job in record.skipped for _, swept in combinations]
    return Plan(jobs, skipped, _was_searched(folder, record))


def job_folders(sweep: Path) -> list[Path]:
    """Return the folders of a stored sweep's jobs. Raise `InputError` unless all of them can be run again."""
    record = SweepRecord.read(sweep)
    if record.command.startswith("mibench reproduce"):
        raise InputError(
            f"{sweep} holds a paper's table. Give the folder of one job, or repeat: {one_line(record.command)}"
        )
    if not record.jobs:
        raise InputError(f"The sweep in {sweep} stopped before it stored its jobs. Repeat its command to finish it.")
    names = [job.folder for job in record.jobs]
    if missing := [name for name in names if Path(name).name != name or not (sweep / name / CONFIG).is_file()]:
        raise InputError(
            f"{sweep} lacks the {CONFIG} of {listing(missing, 4)}, which {SWEEP} lists. "
            "Copy the whole folder again, or give the folder of one job."
        )
    return [sweep / name for name in names]


def _was_searched(folder: Path, record: SweepRecord) -> bool:
    if provenance := Provenance.read(folder):
        return provenance.was_searched
    has_caveat = any(one.code == SEARCHED.code for score in record.selections for one in score.caveats)
    return has_caveat or "hydra/sweeper=optuna" in record.command


def _overrides_behind(folder: Path, swept: dict[str, str]) -> list[str]:
    """Return the overrides after which a stored job is named. Earlier releases have them only in its command."""
    if provenance := Provenance.read(folder):
        return provenance.overrides
    with suppress(InputError, KeyError, ValueError):
        record = read_versioned(folder / RESULT)
        if (words := shlex.split(str(record["command"])))[:2] == ["mibench", "run"]:
            typed = (text for before, text in pairwise(words) if "=" in text and not before.startswith("--config-"))
            ignored = tuple(map(str, record.get("warnings") or ()))
            return [text for text in typed if not any(line.startswith(f"{text} ") for line in ignored)]
    return [f"{key}={value}" for key, value in swept.items()]
