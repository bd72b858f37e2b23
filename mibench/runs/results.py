"""Writes a job's folder. `result.json` says `complete` only after everything else is in place."""

import traceback
import uuid
from datetime import UTC, datetime
from typing import Any

from mibench.core.errors import describe
from mibench.core.files import write_csv, write_json, write_text
from mibench.core.hashing import digest
from mibench.core.records import COMPLETE, FORMAT_VERSION, write_record
from mibench.core.versions import library_versions
from mibench.data.dataset import natural_key
from mibench.data.simulated import Simulated
from mibench.evaluation.folds import FoldResult
from mibench.evaluation.result import DataFacts, Result
from mibench.evaluation.stored import HISTORY, HISTORY_COLUMNS, PREDICTIONS, RESULT, StoredRun
from mibench.evaluation.summary import summarise
from mibench.runs.jobs import Job

TRACEBACK = "traceback.txt"


def header(job: Job, status: str, command: str) -> dict[str, Any]:
    """The first keys of a record, which are all that an unfinished one has."""
    return {
        "format_version": FORMAT_VERSION,
        "status": status,
        "name": job.name,
        "fingerprint": job.fingerprint,
        "command": job.request.command(command),
        "time": datetime.now(UTC).isoformat(timespec="seconds"),
    }


def write_status(job: Job, status: str) -> None:
    write_json(job.folder / RESULT, header(job, status, "run"))
    job.config.write(job.folder)
    (job.folder / TRACEBACK).unlink(missing_ok=True)


def write_failure(job: Job, error: Exception) -> None:
    write_json(job.folder / RESULT, header(job, "failed", "run") | {"error": describe(error)})
    write_text(job.folder / TRACEBACK, "".join(traceback.format_exception(error)).encode(errors="replace").decode())


def record_fields(job: Job, command: str, subjects: Any) -> dict[str, Any]:
    """The fields of a complete `Record`. `subjects` has an entry for each row that was scored."""
    config, trials, steps = job.config, job.trials, job.config.test_signal_steps()
    warnings = list(config.ignored)
    if config.is_leaky:
        warnings.append("LEAKY: windows of one trial are on both sides of the split, so the score is inflated.")
    if steps:
        warnings.append(f"Uses the test subject's unlabelled signal: {', '.join(steps)}.")
    data = DataFacts(
        dataset=config.choices.get("dataset"),
        simulated=isinstance(job.source.dataset, Simulated),
        subjects=sorted(set(trials.subject.tolist()), key=natural_key),
        sfreq=trials.sfreq,
        channels=list(trials.ch_names),
        tmin=trials.tmin,
        tmax=trials.tmax,
        dataset_hash=job.source.key,
        trials_hash=trials.digest(),
        files=job.source.file_hashes,
    )
    return header(job, COMPLETE, command) | {
        "leaky": config.is_leaky,
        "uses_unlabelled_test_signal": bool(steps),
        "warnings": warnings,
        "classes": list(trials.classes),
        "n_subjects": len(set(subjects)),
        "notes": [*job.source.inventory.notes, *trials.notes],
        "dropped": list(trials.dropped),
        "data": data,
        "versions": library_versions(),
    }


def write_run(job: Job, folds: list[FoldResult]) -> StoredRun:
    from mibench.reporting.run_files import draw_run  # matplotlib

    tables = job.tabulate(folds)
    result = Result(
        **record_fields(job, "run", tables.test.columns["subject"]),
        **summarise(tables, folds),
        id=uuid.uuid4().hex,
        swept=job.swept,
        published=job.published,
        splits_hash=digest(*(rows for fold in job.folds for rows in (fold.train, fold.valid, fold.test))),
    )
    tables.test.write(job.folder / PREDICTIONS)
    tables.validation.write(job.folder / "validation.csv")
    if tables.windows:
        tables.windows.write(job.folder / "windows.csv")
    if history := [{"fold": number} | row for number, fold in enumerate(folds, 1) for row in fold.history]:
        rows = ([row.get(name, "") for name in HISTORY_COLUMNS] for row in history)
        write_csv(job.folder / HISTORY, HISTORY_COLUMNS, rows)
    run = StoredRun(job.folder, result)
    draw_run(run, tables.test, generator=folds[0].arrays)
    write_record(job.folder / RESULT, result)
    return run
