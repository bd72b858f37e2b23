"""Delimited text as people save it: any separator and decimal mark, with titles, comments and blank rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from mibench.core.errors import InputError
from mibench.data.readers.contents import NotARecording, unit_of
from mibench.data.readers.guards import check_shape
from mibench.data.readers.tables.text_encoding import read_text

_SPREADSHEET_ERRORS = ("#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!")
MISSING = ("", "nan", "na", "n/a", "null", "none", "-", "--", "?", *_SPREADSHEET_ERRORS)
_SEPARATORS = ("\t", ";", "|", ",", " ")
_NUMBER = re.compile(r"[+-]?(\d[\d.,' ]*|[.,]\d+)([eE][+-]?\d+)?|[+-]?inf", re.IGNORECASE)
_CLOCK = re.compile(r"(\d[\d./-]+[ T])?\d+:\d\d.*")
_POINT_DECIMAL = re.compile(r"[+-]?[\d,' ]*\.\d+([eE][+-]?\d+)?")
_COMMA_DECIMAL = re.compile(r"[+-]?[\d.' ]*,\d+([eE][+-]?\d+)?")
_HEAD_LINES = 300


@dataclass(frozen=True)
class TextTable:
    source: str
    header: list[str] | None
    columns: list[np.ndarray]  # float64, or else trimmed text with "" for what is missing
    line_numbers: np.ndarray  # of each row
    preamble: list[str]  # the comments and titles above the rows
    notes: list[str]

    def take(self, rows: slice | np.ndarray) -> Self:
        return replace(self, columns=[column[rows] for column in self.columns], line_numbers=self.line_numbers[rows])

    def numbers(self, index: int) -> np.ndarray:
        """A column that must be numeric."""
        column = self.columns[index]
        if column.dtype.kind == "f":
            return column
        row = next((row for row, cell in enumerate(column) if cell and not is_number(cell)), None)
        row = int(np.flatnonzero(column != "")[0]) if row is None else row
        name = self.header[index] if self.header else index + 1
        raise InputError(
            f"{self.source}, line {self.line_numbers[row]}: '{column[row][:40]}' in column {name} is not a number. "
            "Correct it, or leave the cell empty."
        )


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def read_table(path: Path, *, is_header: Callable[[list[str]], bool] | None = None) -> TextTable:
    """`is_header` knows the header by its titles. Else it is the row above the numbers, which text among them hides."""
    text, notes = read_text(path)
    ends_in_newline = text.endswith("\n")
    preamble, lines, numbers = [], [], []
    for number, line in enumerate(text.split("\n"), 1):
        if line.lstrip('" ').startswith(("#", "%", "//", "sep=")) and not line.lstrip('" ').lower().startswith(
            _SPREADSHEET_ERRORS
        ):
            preamble.append(line.strip('" ,;\t'))
        elif line.strip(' \t,;|"'):
            lines.append(line)
            numbers.append(number)
    del text
    if not lines:
        raise NotARecording(f"{path.name} has no rows. Give a table with a row per sample.")
    separator = _find_separator(lines[:_HEAD_LINES])
    head = [_cells(line, separator) for line in lines[:_HEAD_LINES]]
    first, header_row = _find_body(head)
    known = [row for row, cells in enumerate(head) if is_header and is_header(cells) and len(cells) > 1]
    if known and known[0] != header_row:
        first, header_row = known[0] + 1, known[0]
    header = None if header_row is None else head[header_row]
    if header_row is None and preamble:  # as numpy.savetxt writes its header
        commented = _cells(preamble[-1].lstrip("#%/ "), separator)
        header = commented if len(commented) == len(head[first]) > 1 else None
    elif header and header_row == first - 2:
        header = _with_units(header, head[first - 1])
    preamble += lines[: first if header_row is None else header_row]
    repeated = lines[header_row] if header_row is not None else None
    kept = [row for row in range(first, len(lines)) if lines[row] != repeated]
    width = max([len(header or ()), *map(len, head[first : first + 1])])
    check_shape(path.name, (len(kept), width), width)
    tail = [lines[row] for row in kept[-20:]]
    if len(kept) > _HEAD_LINES and (_is_footer(tail, separator) or (not ends_in_newline and _is_cut(tail, separator))):
        notes.append(f"its last line ({numbers[kept.pop()]}) is no whole row, and it is read as far as it goes.")
    line_numbers = np.array([numbers[row] for row in kept], dtype=np.int64)
    columns = _parse([lines[row] for row in kept], line_numbers, separator, width, path.name)
    header = header and [*header, *[""] * len(columns)][: len(columns)]
    used = [index for index, column in enumerate(columns) if (header and header[index]) or not _is_empty(column)]
    header = header and [header[index] for index in used]
    return TextTable(path.name, header, [columns[index] for index in used], line_numbers, preamble, notes)


def _cells(line: str, separator: str) -> list[str]:
    line = line.strip() if separator == " " else line
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]


def _is_footer(lines: list[str], separator: str) -> bool:
    """Whether the last of these lines starts with words, as a total or a program's farewell does."""
    *others, last = (_cells(line, separator)[0] for line in lines)
    return all(map(_is_value, others)) and not _is_value(last) and last.lower() not in MISSING


def _is_cut(lines: list[str], separator: str) -> bool:
    """Whether the last of these lines stops before its end."""
    if lines[-1].count('"') % 2:
        return True
    *others, last = (_cells(line, separator) for line in lines)
    if len(last) < min(map(len, others)):
        return True
    above = [cells[len(last) - 1].lower() for cells in others if len(cells) >= len(last)]
    lacks_exponent = all("e" in cell for cell in above) and "e" not in last[-1].lower()
    return bool(above and last[-1] and all(map(is_number, above)) and (lacks_exponent or not is_number(last[-1])))


def _find_separator(lines: list[str]) -> str:
    """The first that splits most of the later lines. A comma comes late, as it may be the decimal mark."""
    sample = lines[len(lines) // 2 :][:50]
    for separator in _SEPARATORS:
        if sum(len(_cells(line, separator)) > 1 for line in sample) > len(sample) / 2:
            return separator
    return ";"


def _is_value(cell: str) -> bool:
    return is_number(cell) or bool(_CLOCK.fullmatch(cell))


def _is_units_row(cells: list[str]) -> bool:
    """Whether the cells are units, which repeat or stand in brackets where the names of columns would not."""
    is_repetitive = len(cells) > 2 and len(set(cells)) <= 2
    return is_repetitive or any(unit_of(cell.strip("[]()")) for cell in cells) or all(c[0] in "[(-" for c in cells)


def _with_units(header: list[str], units: list[str]) -> list[str]:
    bare = [unit.strip("[]()") for unit in units] + [""] * len(header)
    pairs = zip(header, bare, strict=False)
    return [f"{name} ({unit})" if unit == "ms" or unit_of(unit) else name for name, unit in pairs]


def _find_body(rows: list[list[str]]) -> tuple[int, int | None]:
    """The first row of values, and the row that names the columns, if one does."""
    sample = rows[len(rows) // 2 :]
    counts = Counter(index for row in sample for index, cell in enumerate(row) if _is_value(cell))
    numeric = [index for index, count in counts.items() if count > len(sample) / 2]
    if not numeric:
        return 1, 0

    def cells(row: list[str]) -> list[str]:
        return [row[index] for index in numeric if index < len(row) and row[index]]

    def is_data(row: list[str]) -> bool:
        values = [cell for cell in cells(row) if _is_value(cell) or cell.lower() in MISSING]
        is_header = len(values) < len(cells(row)) and counts_up(values)
        return len(values) > len(numeric) / 2 and any(map(_is_value, values)) and not is_header

    def counts_up(values: list[str]) -> bool:
        return len(values) > 1 and any(values == [str(start + n) for n in range(len(values))] for start in (0, 1))

    first = next((index for index, row in enumerate(rows) if is_data(row)), len(rows) - 1)
    if counts_up([cell for cell in cells(rows[first]) if is_number(cell)]) and len(numeric) > 2:
        return first + 1, first  # channels that are named by number
    named = [row for row in (first - 2, first - 1) if row >= 0 and len(cells(rows[row])) > len(numeric) / 2]
    if first - 2 in named and _is_units_row(cells(rows[first - 1])):
        return first, first - 2
    return first, first - 1 if first - 1 in named else None


def _parse(lines: list[str], line_numbers: np.ndarray, separator: str, width: int, source: str) -> list[np.ndarray]:
    import pandas as pd

    if not lines:
        return [np.empty(0)] * width
    sample = [cell for line in lines[:: max(1, len(lines) // 100)] for cell in _cells(line, separator)]
    commas, points = (sum(bool(form.fullmatch(cell)) for cell in sample) for form in (_COMMA_DECIMAL, _POINT_DECIMAL))
    decimal = "," if commas > points else "."
    for line, number in zip(lines, line_numbers, strict=True):
        if line.count('"') % 2:
            raise InputError(f"{source}, line {number}: a quotation mark is not closed. Correct that line.")
        if line.count(separator) >= width and len(cells := _cells(line, separator)) > width and any(cells[width + 1 :]):
            raise InputError(
                f"{source}, line {number}: {len(cells)} cells, where the table has {width} columns. Correct that "
                "line. If commas are both the separator and the decimal mark, save the table with semicolons."
            )
    # One column to spare, for a marker that only some rows have.
    widest = max(width + 1, 1 + max(line.count(separator) for line in lines)) if separator != " " else width + 1
    check_shape(source, (len(lines), widest), widest - 1)
    frame = pd.read_csv(
        io.BytesIO("\n".join(lines).encode()),
        sep=r"\s+" if separator == " " else separator,
        header=None,
        names=range(widest),
        index_col=False,
        decimal=decimal if separator != "," else ".",
        skipinitialspace=True,
        keep_default_na=False,
        na_values=["", "nan", "NaN", "n/a"],
        low_memory=False,
    )
    return [
        column.to_numpy(np.float64) if column.dtype.kind in "iuf" else _from_text(column.fillna("").tolist(), decimal)
        for _, column in frame.items()
    ]


def _from_text(values: list[object], decimal: str) -> np.ndarray:
    """Numbers, if every cell that is not missing is one in some spelling."""
    cells = [str(value).strip() for value in values]
    grouped = re.compile(
        r"[+-]?\d{1,3}([' ,]\d{3})+(\.\d*)?" if decimal == "." else r"[+-]?\d{1,3}([' .]\d{3})+(,\d*)?"
    )

    def number(cell: str) -> float:
        if cell.lower() in MISSING:
            return np.nan
        if grouped.fullmatch(cell):
            cell = re.sub("[' ,]" if decimal == "." else "[' .]", "", cell)
        return float(cell.replace(decimal, ".").replace("_", "?"))

    try:
        return np.array([number(cell) for cell in cells])
    except ValueError:
        return np.array(
            ["" if cell.lower() in MISSING and cell.lower() != "none" else cell for cell in cells], dtype=object
        )


def _is_empty(column: np.ndarray) -> bool:
    return column.dtype.kind == "f" and bool(np.isnan(column).all())


def seconds_from_clock(column: np.ndarray) -> np.ndarray | None:
    """Seconds from text such as `12:00:53.329` or an ISO date and time; None if it is something else."""
    import pandas as pd

    text = pd.Series(column, dtype=str).str.replace(",", ".")
    if text.str.fullmatch(r"(\d+:)?\d+:\d\d(\.\d*)?|").all():
        parts = text.replace("", "nan").str.split(":")
        seconds = np.array([sum(float(part) * 60**power for power, part in enumerate(row[::-1])) for row in parts])
        return seconds + 86400 * np.r_[0, np.cumsum(np.diff(seconds) < -43200)]  # past midnight
    moments = pd.to_datetime(text, errors="coerce", utc=True, format="ISO8601")
    if moments.isna().mean() > 0.5:
        moments = pd.to_datetime(text, errors="coerce", utc=True, dayfirst=bool(re.match(r"\d\d?\.", column[0])))
    if moments.isna().mean() > 0.5:
        return None
    return (moments - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy()
