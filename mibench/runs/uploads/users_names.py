"""Keeps `mlflow.run_name` and `mlflow.tags` in a run's folder, so that a later command can add to them."""

from dataclasses import replace
from typing import TypeVar

from msgspec import structs

from mibench.config.schema import Config
from mibench.core import progress
from mibench.core.errors import InputError, listing
from mibench.core.records import write_record
from mibench.core.sections import flattened
from mibench.evaluation.result import Record, with_mark
from mibench.runs.folders import earlier_record
from mibench.runs.jobs import Job

AnyRecord = TypeVar("AnyRecord", bound=Record)


def merge_names(job: Job, record_name: str) -> bool:
    """Add the folder's name and tags to those of the job. Return whether the job has any that the folder lacks."""
    if not earlier_record(job.folder, record_name, job.fingerprint) or job.config.fresh:
        return False
    try:
        earlier, given = Config.read(job.folder).mlflow, job.config.mlflow
    except InputError:  # A run whose config.yaml is missing or damaged can still be resumed.
        return False
    if kept := [key for key, value in flattened(given.tags or {}) if value is None and key in earlier.text_tags]:
        progress.say(f"null removes no tag, so {job.folder} keeps {listing(kept)}. fresh=true starts without tags.")
    name, tags = given.run_name or earlier.run_name, earlier.text_tags | given.text_tags
    job.config = replace(job.config, mlflow=replace(given, run_name=name, tags=tags or given.tags))
    return (name, tags) != (earlier.run_name, earlier.text_tags)


def store_names(job: Job, record: AnyRecord, record_name: str) -> AnyRecord:
    """Write the job's name and tags to its finished folder, and return the record as it now is."""
    stored, merged = Config.read(job.folder), job.config.mlflow
    if merged.run_name:
        record = structs.replace(record, label=with_mark(job.label, record.mark))
        write_record(job.folder / record_name, record)
    replace(stored, mlflow=replace(stored.mlflow, run_name=merged.run_name, tags=merged.tags)).write(job.folder)
    return record
