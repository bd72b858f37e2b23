"""The table of predictions, from which every metric, statistical test and figure is computed."""

from __future__ import annotations

import codecs
import csv
import functools
import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.core.files import unescape_formula, write_csv
from mibench.data.dataset import natural_key
from mibench.data.trials import NO_BLOCK, Trials

if TYPE_CHECKING:
    import pandas as pd

DECIMALS = 8
_FIRST_COLUMNS = ("subject", "session", "run", "trial", "fold")  # Every file starts with these.


def _parse_number(cell: str) -> float:
    return float(cell.replace(",", "."))  # No value here reaches 1,000, so a comma is a decimal mark.


_COLUMN_PARSERS: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(("subject", "session", "run"), unescape_formula),
    **dict.fromkeys(("trial", "fold"), int),
    "time": _parse_number,
    "block": int,
}


@dataclass(frozen=True)
class Predictions:
    """True labels and predicted probabilities, with a row for each trial or window.

    `columns` holds the subject, session, run, trial, fold and block of each row. The block is -1 for a trial that is in
    none. A table of windows also has `time`, the end of the window in seconds after the cue.
    """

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
        columns["block"] = trials.block
        # The probabilities are rounded here, so that metrics computed from this table equal those from its file.
        return cls(columns, trials.y, probabilities.round(DECIMALS), trials.classes)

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

    @property
    def accuracy(self) -> float:
        return float(self.correct.mean())

    @property
    def n_trials(self) -> int:
        """The number of distinct trials. It is less than the number of rows if the rows are windows."""
        return len(set(self.trial_ids()))

    def subject_accuracies(self) -> dict[str, float]:
        return {name: rows.accuracy for name, rows in self.by("subject")}

    def take(self, rows: np.ndarray) -> Predictions:
        columns = {name: values[rows] for name, values in self.columns.items()}
        return Predictions(columns, self.y[rows], self.probabilities[rows], self.classes)

    def by(self, column: str) -> Iterator[tuple[str, Predictions]]:
        """Yield each distinct value of a column with its rows, in natural order (2 before 10)."""
        values = self.columns[column]
        distinct = np.unique(values).tolist()
        for value in sorted(distinct, key=natural_key) if values.dtype.kind == "U" else distinct:
            yield str(value), self.take(values == value)

    def trial_ids(self) -> list[tuple[str, str, str, int]]:
        """Return the subject, session, run and trial number of each row."""
        return list(zip(*(self.columns[name].tolist() for name in ("subject", "session", "run", "trial")), strict=True))

    def independent_units(self) -> np.ndarray:
        """Return the number of each row's independent unit, from 0. A unit is a block, or a trial outside any block."""
        blocks = self.columns["block"].tolist()
        keys = [trial if block == NO_BLOCK else block for trial, block in zip(self.trial_ids(), blocks, strict=True)]
        numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        return np.array([numbers[key] for key in keys])

    def table(self) -> dict[str, list[object]]:
        """Return the columns of the CSV file.

        An unknown label is an empty cell. The `label` column is left out if no label is known, and the `block` column
        if there are no blocks.
        """
        names = np.array([*self.classes, ""])
        table: dict[str, list[object]] = {name: self.columns[name].tolist() for name in _FIRST_COLUMNS}
        if (self.y >= 0).any():
            table["label"] = names[self.y].tolist()
        table["predicted"] = names[self.predicted].tolist()
        table |= {f"p_{name}": self.probabilities[:, index].tolist() for index, name in enumerate(self.classes)}
        table |= {name: values.tolist() for name, values in self.columns.items() if name not in table}
        if set(table["block"]) == {NO_BLOCK}:
            del table["block"]
        return table

    def frame(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self.table())

    def write(self, path: Path) -> None:
        table = self.table()
        write_csv(path, list(table), zip(*table.values(), strict=True))

    @classmethod
    def read(cls, path: Path) -> Predictions:
        """Read a CSV file that `write` wrote, even if a spreadsheet program has saved it again."""
        try:
            return _parse(path.read_bytes())
        except (OSError, ValueError, csv.Error) as error:
            raise InputError(
                f"{path} is missing or is not as mibench wrote it ({error}). Restore it, or repeat the run."
            ) from error


def _parse(data: bytes) -> Predictions:
    cells = _columns(data)
    classes = tuple(name[2:] for name in cells if name.startswith("p_"))
    if missing := [name for name in (*_FIRST_COLUMNS, "label") if name not in cells]:
        raise ValueError(f"it has no column {listing(missing)}")
    if len(classes) < 2:
        raise ValueError("it has fewer than two p_<class> columns")
    columns = {name: _id_column(name, cells[name]) for name in _COLUMN_PARSERS if name in cells}
    columns.setdefault("block", np.full(len(cells["label"]), NO_BLOCK))
    y = _convert("label", cells["label"], lambda cell: classes.index(unescape_formula(cell)))
    probabilities = np.stack([_convert(f"p_{name}", cells[f"p_{name}"], _parse_number) for name in classes], axis=1)
    is_distribution = (np.abs(probabilities.sum(axis=1) - 1) < 0.02) & (probabilities >= 0).all(axis=1)
    if not is_distribution.all():
        raise ValueError(f"the probabilities of data row {is_distribution.argmin() + 1} do not add up to 1")
    return Predictions(columns, y, probabilities, classes)


def _columns(data: bytes) -> dict[str, tuple[str, ...]]:
    """Return the cells of a CSV file by column name, after detecting its encoding and its delimiter."""
    try:
        text = data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError("it is not UTF-8; a spreadsheet must save it as 'CSV UTF-8'") from None
    # Only the header before the first p_<class> column is counted, because a class name may contain any delimiter.
    delimiter = max(",;\t", key=text[: text.find("p_")].count)
    rows = list(filter(any, csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)))
    if len(rows) < 2:
        raise ValueError("it has no rows")
    if "subject" not in rows[0]:
        raise ValueError("its first row is not the header: subject,session,run,trial,...")
    if len(set(map(len, rows))) > 1:
        number = next(number for number, row in enumerate(rows) if len(row) != len(rows[0]))
        raise ValueError(f"data row {number} has {len(rows[number])} cells and the header {len(rows[0])}")
    return dict(zip(rows[0], zip(*rows[1:], strict=True), strict=True))


def _convert(name: str, cells: tuple[str, ...], parse: Callable[[str], object]) -> np.ndarray:
    """Parse the cells of the column `name`. The `ValueError` for a bad cell names its row."""
    if parse is _parse_number:
        with suppress(ValueError):
            return np.array(cells, dtype=float)
    values = dict.fromkeys(cells, object())  # Most columns have few distinct values, so each is parsed once.
    for cell in values:
        try:
            values[cell] = parse(cell)
        except ValueError:
            raise ValueError(f"data row {cells.index(cell) + 1} has {cell[:40]!r} as its {name}") from None
    return np.array(list(map(values.__getitem__, cells)))


@functools.lru_cache(maxsize=32)
def _id_column(name: str, cells: tuple[str, ...]) -> np.ndarray:
    """Parse a column of ids. The jobs of a sweep have the same ones, and share one read-only array."""
    column = _convert(name, cells, _COLUMN_PARSERS[name])
    column.flags.writeable = False
    return column
