"""Writes a job's folder. `result.json` says `complete` only after everything else is in place."""

import traceback
import uuid
from collections.abc import Sequence
from itertools import repeat
from typing import Any

import numpy as np

from mibench.config import unused
from mibench.config.schema import Config
from mibench.core.errors import describe
from mibench.core.files import write_csv, write_json, write_text
from mibench.core.hashing import digest
from mibench.core.records import COMPLETE, FORMAT_VERSION, timestamp, write_record
from mibench.core.versions import library_versions
from mibench.data.dataset import natural_key
from mibench.data.recording import SIMULATED_NOTE
from mibench.data.simulated import Simulated
from mibench.data.trials import Dropped
from mibench.evaluation import metrics
from mibench.evaluation.folds import FoldResult
from mibench.evaluation.judge.judging import Judgement
from mibench.evaluation.judge.learning import learning_caveats
from mibench.evaluation.judge.splits import bridging_rows, split_facts
from mibench.evaluation.protocols import Fold
from mibench.evaluation.result import DataFacts, Result, mark_of
from mibench.evaluation.stored import HISTORY, HISTORY_COLUMNS, PREDICTIONS, RESULT, StoredRun
from mibench.evaluation.summary import summarise
from mibench.models.base import FitReport
from mibench.runs.jobs import Job
from mibench.tracking.tracker import RECEIPT

TRACEBACK = "traceback.txt"


def marked(name: str, mark: str) -> str:
    return f"[{mark}] {name}" if mark else name


def header(job: Job, status: str, command: str) -> dict[str, Any]:
    """The first keys of a record, which are all that an unfinished one has."""
    return {
        "format_version": FORMAT_VERSION,
        "status": status,
        "name": marked(job.name, "LEAKY" if job.config.splits_windows else ""),
        "fingerprint": job.fingerprint,
        "command": job.request.command(command),
        "time": timestamp(),
    }


def write_status(job: Job, status: str) -> None:
    write_json(job.folder / RESULT, header(job, status, "run"))
    job.config.write(job.folder)
    for stale in (TRACEBACK, RECEIPT):
        (job.folder / stale).unlink(missing_ok=True)


def write_failure(job: Job, error: Exception) -> None:
    write_json(job.folder / RESULT, header(job, "failed", "run") | {"error": describe(error)})
    write_text(job.folder / TRACEBACK, "".join(traceback.format_exception(error)).encode(errors="replace").decode())


def _ignored(config: Config, reports: Sequence[FitReport]) -> list[str]:
    """The overrides that had no effect: on any data, or on the training trials of every fold."""
    reasons = {key: why for key, why in reports[0].unused.items() if all(key in one.unused for one in reports)}
    return list(dict.fromkeys([*config.ignored, *unused.sentences(config.typed, reasons)]))


def _bridging(job: Job, folds: Sequence[Fold]) -> list[Dropped]:
    rows, reason = bridging_rows(job.trials, folds), "shares samples with trials on both sides of a split"
    left_out = job.trials.take(rows)
    columns = left_out.subject, left_out.session, left_out.run, left_out.trial, job.recording_facts.files[rows]
    return [Dropped(*cells) for cells in zip(*(column.tolist() for column in columns), repeat(reason))]


def run_fields(job: Job, command: str, reports: Sequence[FitReport]) -> dict[str, Any]:
    """The fields of the complete `Record` of a job that was tested in its folds."""
    tested = job.units.subject[np.concatenate([fold.test for fold in job.folds])]
    fields = record_fields(job, command, reports, job.judgement, [] if job.config.splits_windows else job.folds)
    return fields | {"n_subjects": len(set(tested)), "split": split_facts(job.units, job.folds)}


def record_fields(
    job: Job, command: str, reports: Sequence[FitReport], judgement: Judgement, folds: Sequence[Fold]
) -> dict[str, Any]:
    """The fields of a complete `Record`, but for `n_subjects` and `split`. `folds` show the trials left out."""
    config, trials = job.config, job.trials
    caveats = [*judgement.caveats, *learning_caveats(config, reports)]
    data = DataFacts(
        dataset=config.choices.get("dataset"),
        simulated=isinstance(job.source.dataset, Simulated) or any(SIMULATED_NOTE in note for note in trials.notes),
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
        "name": marked(job.name, mark_of(caveats)),
        "caveats": caveats,
        "leaky": bool(mark_of(caveats)),
        "uses_unlabelled_test_signal": bool(config.test_signal_steps()),
        "warnings": [*_ignored(config, reports), *(caveat.text for caveat in caveats)],
        "gaze_accuracy": judgement.gaze_accuracy,
        "classes": list(trials.classes),
        "notes": [*job.source.inventory.notes, *trials.notes, *judgement.notes],
        "dropped": [*trials.dropped, *_bridging(job, folds)],
        "data": data,
        "versions": library_versions(),
        "device": "+".join(job.settled.devices) or None,
    }


def write_run(job: Job, folds: list[FoldResult]) -> StoredRun:
    from mibench.reporting.run_files import draw_run  # matplotlib

    tables = job.tabulate(folds)
    result = Result(
        **run_fields(job, "run", folds),
        **summarise(tables, folds),
        chance=metrics.majority_share(tables.test) if job.config.splits_windows else job.judgement.chance,
        id=uuid.uuid4().hex,
        swept=job.swept,
        published=job.published,
        splits_hash=digest(*(rows for fold in job.folds for rows in fold.sides)),
    )
    tables.test.write(job.folder / PREDICTIONS)
    tables.validation.write(job.folder / "validation.csv")
    if tables.alone:
        tables.alone.write(job.folder / "alone.csv")
    if tables.windows:
        tables.windows.write(job.folder / "windows.csv")
    if history := [{"fold": number} | row for number, fold in enumerate(folds, 1) for row in fold.history]:
        rows = ([row.get(name, "") for name in HISTORY_COLUMNS] for row in history)
        write_csv(job.folder / HISTORY, HISTORY_COLUMNS, rows)
    run = StoredRun(job.folder, result)
    draw_run(run, tables.test, generator=folds[0].arrays)
    write_record(job.folder / RESULT, result)
    return run
