"""Reads the folders of finished runs and sweeps. `docs/formats.md` describes their files."""

import csv
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter
from pathlib import Path
from typing import Self

from msgspec import Struct

from mibench.config.schema import Config
from mibench.core.errors import InputError, listing
from mibench.core.files import unescape_formula
from mibench.core.records import COMPLETE, as_record, read_complete, read_versioned
from mibench.evaluation import metrics
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.result import Result, Selected
from mibench.evaluation.swept_keys import SEED, is_setting

RESULT, SWEEP, AUDIT = "result.json", "sweep.json", "audit.json"
PREDICTIONS, HISTORY, PAGE = "predictions.csv", "history.csv", "report.html"
PAPERS_TABLE = "table.md"  # Only a sweep of `mibench reproduce` has it.
_DRAWN_COLUMNS = ("fold", "epoch", "train_loss", "validation_loss")
HISTORY_COLUMNS = (*_DRAWN_COLUMNS, "validation_accuracy")
FOLDS = "folds"  # It has a folder for each fold, with the files of callbacks and loggers, and the kept model.
History = dict[int, dict[str, list[float]]]  # The learning curves, by fold and then by column. A gap is NaN.


def fold_folder(run_folder: Path, number: int) -> Path:
    return run_folder / FOLDS / str(number)


def score_folder(predictions: Path) -> Path:
    """Return the folder in which `mibench predict` stores the score of the predictions that it writes to this file."""
    return predictions.with_name(f"{predictions.stem}-score")


def kept_model_folder(run_folder: Path, number: int) -> Path:
    return fold_folder(run_folder, number) / "model"


@dataclass(frozen=True)
class StoredRun:
    """The folder of a finished run, with its `result.json`."""

    path: Path
    result: Result

    @classmethod
    def open(cls, folder: Path) -> Self:
        return cls(folder, as_record(Result, read_complete(folder / RESULT, "run"), folder / RESULT))

    @cached_property
    def config(self) -> Config:
        return Config.read(self.path)

    def predictions(self) -> Predictions:
        """Read the test predictions. Raise `InputError` if they do not match `result.json`."""
        predictions = Predictions.read(self.path / PREDICTIONS)
        if difference := _difference(predictions, self.result):
            raise InputError(
                f"{self.path / PREDICTIONS} does not match {RESULT}: {difference}. "
                "Restore it, or delete it and repeat the run."
            )
        return predictions

    def history(self) -> History:
        """Read the learning curves. There are none for a model that trains no network."""
        if not (path := self.path / HISTORY).exists():
            return {}
        try:
            with path.open(encoding="utf-8-sig", newline="") as file:
                return _curves(csv.DictReader(file))
        except (ValueError, TypeError, AttributeError, csv.Error) as error:
            raise InputError(f"{path} is not as mibench wrote it ({error}). Restore it, or delete it.") from error


def _curves(rows: csv.DictReader) -> History:
    if missing := [name for name in _DRAWN_COLUMNS if name not in (rows.fieldnames or ())]:
        raise ValueError(f"it has no column {listing(missing)}")
    curves: History = {}
    for row in rows:
        columns = curves.setdefault(int(row.pop("fold")), {})
        for name, value in row.items():
            columns.setdefault(unescape_formula(name), []).append(float(value or "nan"))
    return curves


def _difference(predictions: Predictions, result: Result) -> str | None:
    """Describe the first way in which the predictions contradict the result, or return None if they agree."""
    trials = set(predictions.trial_ids())
    if list(predictions.classes) != result.classes:
        return f"its classes are {listing(predictions.classes)}, not {listing(result.classes)}"
    if len(trials) != result.n_trials:
        return f"it has {len(trials)} trials, not {result.n_trials}"
    counts = Counter(map(itemgetter(0), trials))
    if changed := [name for name, scores in result.subjects.items() if counts[name] != scores.n_trials]:
        return f"the rows of subject {listing(changed)} were renamed or moved"
    if set(map(str, set(predictions.columns["fold"].tolist()))) != set(result.folds):
        return "its folds differ"
    if metrics.confusion_matrix(predictions).tolist() != result.confusion_matrix:
        return "its labels or predictions differ, perhaps because probabilities were rounded"
    return None


class SweptJob(Struct, omit_defaults=True):
    """One job's entry in `sweep.json`."""

    folder: str
    swept: dict[str, str]
    status: str
    error: str | None = None


class SkippedJob(Struct):
    """A combination of swept values that `skip_impossible` has left out."""

    swept: dict[str, str]
    reason: str


class SweepRecord(Struct, kw_only=True):
    """The contents of `sweep.json`."""

    format_version: int
    id: str
    name: str
    fingerprint: str
    command: str
    swept: list[str]
    status: str
    jobs: list[SweptJob]
    # In these two, each fold chooses among all the jobs that share their trials and protocol, also among models.
    selected: Selected | None = None  # The one of `selections` that represents the sweep, if there is one.
    selections: list[Selected] = []
    # Here each fold chooses only among settings, so each model has a score. An older sweep lacks the key.
    setting_selections: list[Selected] | None = None
    skipped: list[SkippedJob] = []
    # These four are as in a run's record.
    label: str | None = None
    started: str | None = None
    wall_seconds: float | None = None
    replaces: list[str] = []

    @classmethod
    def read(cls, folder: Path) -> Self:
        return as_record(cls, read_versioned(folder / SWEEP), folder / SWEEP)

    @property
    def shown_scores(self) -> list[Selected]:
        """The scores to show. A sweep over models, channels or datasets alone has none, since nothing is chosen."""
        if self.setting_selections is not None:
            return self.setting_selections
        return self.selections if all(is_setting(key) or key == SEED for key in self.swept) else []


@dataclass(frozen=True)
class StoredSweep:
    """The folder of a sweep that has ended, with its `sweep.json`."""

    path: Path
    record: SweepRecord
    runs: list[StoredRun]  # The runs of the jobs that finished.

    @classmethod
    def open(cls, folder: Path) -> Self:
        record = SweepRecord.read(folder)
        if record.status not in (COMPLETE, "failed"):
            raise InputError(f"The sweep in {folder} has not ended. Repeat its command to finish it.")
        return cls(
            folder, record, [StoredRun.open(folder / job.folder) for job in record.jobs if job.status == COMPLETE]
        )

    @property
    def failures(self) -> dict[str, str]:
        """The error message of each failed job, by the name of its folder."""
        return {job.folder: job.error for job in self.record.jobs if job.error is not None}
