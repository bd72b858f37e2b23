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

from mibench.config.overrides import PATH_KEYS, expand, key_of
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
    """Return a job for each combination of the swept values."""
    if request.stored_sweep:
        return _stored_jobs(request, request.stored_sweep)
    combinations = enumerate(expand(request.overrides, request.sources.files))
    return Plan(
        [PlannedJob(replace(request, overrides=texts, job_number=n), swept) for n, (texts, swept) in combinations]
    )


def _stored_jobs(request: Request, folder: Path) -> Plan:
    """Return each job of a stored sweep, once for each combination of the values that are swept now."""
    record, jobs = SweepRecord.read(folder), list[PlannedJob]()
    of_swept = {text: key for text in request.overrides for key in record.swept if is_within(key, key_of(text))}
    new_paths = {key: _new_paths(text, key, record) for text, key in of_swept.items()}
    combinations = expand([text for text in request.overrides if text not in of_swept], request.sources.files)
    for job in record.jobs:
        moved = [overrides[job.swept[key]] for key, overrides in new_paths.items()]
        for overrides, swept in combinations:
            numbered = replace(request, overrides=[*moved, *overrides], job_number=len(jobs))
            jobs.append(PlannedJob(numbered, job.swept | swept, folder / job.folder))
    skipped = [SkippedJob(job.swept | swept, job.reason) for job in record.skipped for _, swept in combinations]
    return Plan(jobs, skipped, _was_searched(folder, record))


def _new_paths(text: str, key: str, record: SweepRecord) -> dict[str, str]:
    """Return the override that takes the place of each stored value of a swept path. No other swept key may be set."""
    if key != key_of(text) or not (key in PATH_KEYS or key.endswith(".root")):
        raise InputError(
            f"'{text}' sets {key}, over which the stored sweep has swept. Leave it out, or give the folder of one job."
        )
    stored, given = dict.fromkeys(job.swept[key] for job in record.jobs), [texts[0] for texts, _ in expand([text])]
    if len(given) != len(stored):
        raise InputError(
            f"The stored sweep has swept over {key}. Give it a path for each of {listing(stored)}, in that order and "
            "separated by commas."
        )
    return dict(zip(stored, given, strict=True))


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
