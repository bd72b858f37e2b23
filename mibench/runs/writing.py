"""Writes the folder of a finished job. `result.json` says `complete` only after every other file is in place."""

from typing import Any

import numpy as np

from mibench.core.files import write_csv
from mibench.core.hashing import digest
from mibench.core.records import write_record
from mibench.evaluation import metrics
from mibench.evaluation.folds import FoldResult
from mibench.evaluation.judge.judging import Judgement
from mibench.evaluation.own_metrics import build_metrics, failure_sentences
from mibench.evaluation.protocols import Fold
from mibench.evaluation.result import Result
from mibench.evaluation.stored import (
    HISTORY,
    HISTORY_COLUMNS,
    PREDICTIONS,
    RESULT,
    StoredRun,
    fold_folder,
    kept_model_folder,
)
from mibench.evaluation.summary import summarise
from mibench.runs.design import Design, file_hashes_of
from mibench.runs.manifests import manifest_of, trained_trials_of
from mibench.runs.record_fields import cross_validation_fields
from mibench.runs.saved_model import save_model
from mibench.training.outputs import write_files
from mibench.training.sizes import sizes_of


def write_run(design: Design, judgement: Judgement, results: list[FoldResult]) -> StoredRun:
    """Write the predictions, the training history, the figures and the report, and last of all `result.json`."""
    from mibench.reporting.run_files import draw_run  # Importing matplotlib is slow, and only this step needs it.

    job, tables = design.job, design.tabulate(results)
    own_metrics = build_metrics(job.config.own_metrics, sizes_of(design.trials))
    fields = cross_validation_fields(design, judgement.with_score(tables.test), results, "run")
    fields |= summarise(tables, results, own_metrics)
    fields["warnings"] += failure_sentences(own_metrics)
    result = Result(
        **fields,
        chance=metrics.majority_share(tables.test) if job.config.splits_windows else judgement.chance,
        swept=job.swept,
        published=job.published,
        splits_hash=digest(*(rows for fold in design.folds for rows in fold.sides)),
        tested_files=_tested_files(design),
    )
    tables.test.write(job.folder / PREDICTIONS)
    tables.validation.write(job.folder / "validation.csv")
    if tables.alone:
        tables.alone.write(job.folder / "alone.csv")
    if tables.windows:
        tables.windows.write(job.folder / "windows.csv")
    if history := [{"fold": number} | row for number, fold in enumerate(results, 1) for row in fold.history]:
        columns = list(dict.fromkeys([*HISTORY_COLUMNS, *(name for row in history for name in row)]))
        write_csv(job.folder / HISTORY, columns, ([row.get(name, "") for name in columns] for row in history))
    for number, (fold, fitted) in enumerate(zip(design.folds, results, strict=True), 1):
        write_files(fold_folder(job.folder, number), fitted.files)
        if fitted.state:
            _keep_model(design, number, fold, fitted, fitted.state)
    run = StoredRun(job.folder, result)
    draw_run(run, tables.test, generator=results[0].arrays)  # A GAN's spectra are drawn from the first fold.
    write_record(job.folder / RESULT, result)
    return run


def _tested_files(design: Design) -> list[str]:
    """Return the hashes of the files behind the test trials. A split of windows says nothing of whole trials."""
    if design.job.config.splits_windows:
        return []
    return file_hashes_of(design.job, np.unique(np.concatenate([fold.test for fold in design.folds])))


def _keep_model(design: Design, number: int, fold: Fold, fitted: FoldResult, state: dict[str, Any]) -> None:
    job = design.job
    manifest = manifest_of(
        job, design.trials, fold, fitted, command="run", n_parameters=fitted.n_parameters, stream=fitted.stream
    )
    manifest.name += f", fold {number}"
    manifest.fingerprint = digest(manifest.fingerprint, number)
    trained_trials = trained_trials_of(job, design.trials, fold)
    save_model(kept_model_folder(job.folder, number), manifest, job.config, state, trained_trials)
