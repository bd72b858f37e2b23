"""The table of predictions: the only source of every metric, test and figure."""

from __future__ import annotations

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mibench.core.errors import InputError
from mibench.core.files import unguard, write_csv
from mibench.data.dataset import natural_key
from mibench.data.trials import Trials

_DECIMALS = 8
_TYPES = {"subject": str, "session": str, "run": str, "trial": int, "fold": int, "time": float}


@dataclass(frozen=True)
class Predictions:
    """`columns` holds subject, session, run, trial and fold; for windows also `time`, their end after the cue."""

    columns: dict[str, np.ndarray]
    y: np.ndarray
    probabilities: np.ndarray
    classes: tuple[str, ...]

    @classmethod
    def of(cls, trials: Trials, probabilities: np.ndarray, fold: int, *, are_windows: bool = False) -> Predictions:
        columns = {name: getattr(trials, name) for name in ("subject", "session", "run", "trial")}
        columns["fold"] = np.full(len(trials), fold)
        if are_windows:
            columns["time"] = (trials.tmin + (trials.start + trials.n_times) / trials.sfreq).round(4)
        # Rounded here, so that metrics computed now equal those computed later from the file.
        return cls(columns, trials.y, probabilities.round(_DECIMALS), trials.classes)

    @classmethod
    def concatenate(cls, parts: Sequence[Predictions]) -> Predictions:
        columns = {name: np.concatenate([part.columns[name] for part in parts]) for name in parts[0].columns}
        y, probabilities = (np.concatenate([getattr(p, name) for p in parts]) for name in ("y", "probabilities"))
        return cls(columns, y, probabilities, parts[0].classes)

    def __len__(self) -> int:
        return len(self.y)

    @property
    def predicted(self) -> np.ndarray:
        return self.probabilities.argmax(axis=1)

    @property
    def correct(self) -> np.ndarray:
        return self.predicted == self.y

    def take(self, rows: np.ndarray) -> Predictions:
        columns = {name: values[rows] for name, values in self.columns.items()}
        return Predictions(columns, self.y[rows], self.probabilities[rows], self.classes)

    def by(self, column: str) -> Iterator[tuple[str, Predictions]]:
        """The rows of each distinct value of a column, in natural order."""
        values = self.columns[column]
        distinct = np.unique(values).tolist()
        for value in sorted(distinct, key=natural_key) if values.dtype.kind == "U" else distinct:
            yield str(value), self.take(values == value)

    def trial_ids(self) -> list[tuple[str, str, str, int]]:
        return list(zip(*(self.columns[name].tolist() for name in ("subject", "session", "run", "trial")), strict=True))

    def table(self) -> dict[str, list[object]]:
        """The columns of the file. An unknown label is empty, and the column is absent if all are."""
        names = np.array([*self.classes, ""])
        table: dict[str, list[object]] = {name: self.columns[name].tolist() for name in list(_TYPES)[:5]}
        if (self.y >= 0).any():
            table["label"] = names[self.y].tolist()
        table["predicted"] = names[self.predicted].tolist()
        table |= {f"p_{name}": self.probabilities[:, index].tolist() for index, name in enumerate(self.classes)}
        return table | {name: values.tolist() for name, values in self.columns.items() if name not in table}

    def write(self, path: Path) -> None:
        table = self.table()
        write_csv(path, list(table), zip(*table.values(), strict=True))

    @classmethod
    def read(cls, path: Path) -> Predictions:
        try:
            with path.open(encoding="utf-8-sig", newline="") as file:
                header, *rows = filter(None, csv.reader(file))
            cells = dict(zip(header, zip(*rows, strict=True), strict=True))
            classes = tuple(name[2:] for name in header if name.startswith("p_"))
            columns = {
                name: np.array([kind(unguard(cell)) for cell in cells[name]])
                for name, kind in _TYPES.items()
                if name != "time" or name in cells
            }
            y = np.array([classes.index(unguard(cell)) for cell in cells["label"]])
            return cls(columns, y, np.array([cells[f"p_{name}"] for name in classes], dtype=float).T, classes)
        except (OSError, ValueError, KeyError, csv.Error) as error:
            raise InputError(
                f"{path} is missing or is not as mibench wrote it ({error}). Restore it, or repeat the run."
            ) from error
