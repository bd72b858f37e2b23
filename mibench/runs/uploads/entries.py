"""Builds the MLflow entries of runs and sweeps from their folders."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from msgspec.structs import replace

from mibench.config.schema import Config
from mibench.core.errors import InputError
from mibench.core.provenance import Provenance
from mibench.core.records import COMPLETE
from mibench.evaluation.result import Record
from mibench.evaluation.selected import main_score
from mibench.evaluation.stored import StoredRun, StoredSweep, SweepRecord
from mibench.reporting.descriptions import run_description, sweep_description
from mibench.reporting.tables import setting
from mibench.tracking import entities
from mibench.tracking.entry import NAME_TAG, Entry


def _seconds_since_1970(text: str, folder: Path) -> float:
    try:
        return datetime.fromisoformat(text).timestamp()
    except ValueError as error:
        raise InputError(
            f"The record in {folder} has '{text}' as a time. Restore it, or repeat its command."
        ) from error


def start_and_duration(record: Record, folder: Path, seconds_of_folds: float = 0) -> tuple[float, float]:
    """Return when the work began, and its length in seconds. Older releases stored its end and the folds' times."""
    if record.started:
        return _seconds_since_1970(record.started, folder), record.wall_seconds or 0
    return _seconds_since_1970(record.time, folder) - seconds_of_folds, seconds_of_folds


def users_tags(config: Config, name: str) -> dict[str, str]:
    """Return the tags that the user chose, with `name` among them if it comes from `mlflow.run_name`."""
    return config.mlflow.text_tags | ({NAME_TAG: name} if config.mlflow.run_name else {})


def commit_tag(folder: Path) -> dict[str, str]:
    """Return MLflow's own tag for the commit of the user's code, if the folder records exactly one."""
    states = provenance.git if (provenance := Provenance.read(folder)) else []
    return {"mlflow.source.git.commit": states[0].commit} if len(states) == 1 else {}


def run_entry(run: StoredRun, parent: Entry | None = None, *, is_new: bool = False) -> Entry:
    result, name = run.result, run.result.label or run.result.name
    started, seconds = start_and_duration(result, run.path, result.seconds)
    return Entry(
        id=result.id,
        kind="run",
        name=name,
        status="FINISHED",
        started=started,
        seconds=seconds,
        description=run_description(result, run.config.choices.get("protocol", ""), entities.MOST_FOLDS),
        parameters=entities.parameters(run.config, result.swept),
        tags=entities.tags(result) | commit_tag(run.path),
        users_tags=users_tags(run.config, name),
        points=entities.points(run),
        dataset=entities.dataset_facts(run),
        folder=str(run.path.absolute()),
        has_results=True,
        parent=parent,
        replaces=result.replaces,
        is_new=is_new,
    )


def parent_entry(record: SweepRecord, folder: Path) -> Entry:
    """Return the least that describes a sweep. Each job's entry holds it, in case MLflow has no parent run yet."""
    return Entry(
        id=record.id,
        kind="sweep",
        name=record.label or record.name,
        status="RUNNING",
        started=_start_of(record, folder),
        description=sweep_description(record, []),
        tags=entities.sweep_tags(record.swept),
        users_tags={NAME_TAG: record.label} if record.label else {},
        folder=str(folder.absolute()),
        replaces=record.replaces,
    )


def _start_of(record: SweepRecord, folder: Path) -> float:
    """Return when a sweep began. Older releases stored the times of its jobs only."""
    if record.started:
        return _seconds_since_1970(record.started, folder)
    starts = (start_and_duration(run.result, run.path, run.result.seconds)[0] for run in finished_jobs(record, folder))
    return min(starts, default=folder.stat().st_mtime)


def finished_jobs(record: SweepRecord, folder: Path) -> list[StoredRun]:
    """Return the runs of a sweep's finished jobs, without those whose folders were deleted."""
    folders = (folder / job.folder for job in record.jobs if job.status == COMPLETE)
    return [StoredRun.open(one) for one in folders if one.is_dir()]


def with_settings(parent: Entry, record: SweepRecord, configs: Sequence[Config]) -> Entry:
    """Add the parameters and the user's tags that the sweep's jobs share."""
    first, *others = [config.mlflow.text_tags for config in configs] or [{}]
    tags = {key: value for key, value in first.items() if all(other.get(key) == value for other in others)}
    parameters = entities.sweep_parameters(configs, [job.swept for job in record.jobs])
    return replace(parent, parameters=parameters, users_tags=tags | parent.users_tags)


def sweep_entry(sweep: StoredSweep, parent: Entry) -> Entry:
    """Complete the entry of a sweep that has ended.

    The score is that of choosing a setting in each fold. The best job's score would be chosen on the test trials.
    """
    record, results = sweep.record, [run.result for run in sweep.runs]
    tags, points = parent.tags | commit_tag(sweep.path), []
    if selected := record.selected:
        tags |= entities.caveat_tags(selected.caveats, len(selected.subjects))
        points = entities.score_points(selected.by_name(), len(selected.subjects))
    elif results:
        caveats = {(caveat.code, caveat.severity): caveat for result in results for caveat in result.caveats}
        tags |= entities.caveat_tags(list(caveats.values()))
    if (score := main_score(record.shown_scores)) and score.best_on_validation:
        tags["best_on_validation"] = setting(score.best_on_validation)
    started, seconds = _start_of(record, sweep.path), record.wall_seconds
    if seconds is None:
        ends = (sum(start_and_duration(run.result, run.path, run.result.seconds)) for run in sweep.runs)
        seconds = max(ends, default=started) - started
    return replace(
        parent,
        status="FINISHED" if record.status == COMPLETE else "FAILED",
        started=started,
        seconds=seconds,
        description=sweep_description(record, sweep.runs),
        tags=tags,
        points=points,
        has_results=True,
    )
