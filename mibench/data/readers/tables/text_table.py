"""Parsing delimited text with any separator and decimal mark, and with title lines, comments and blank rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import Path
from typing import Self

import numpy as np

from mibench.core.errors import InputError
from mibench.data.readers.contents import NotARecording, unit_of
from mibench.data.readers.guards import check_shape
from mibench.data.readers.tables.text_encoding import read_text

_SPREADSHEET_ERRORS = ("#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!")
MISSING = ("", "nan", "na", "n/a", "null", "none", "-", "--", "?", *_SPREADSHEET_ERRORS)
_TIME_UNITS = ("s", "sec", "secs", "seconds", "ms")
_SEPARATORS = ("\t", ";", "|", ",", " ")
_NUMBER = re.compile(r"[+-]?(\d[\d.,' ]*|[.,]\d+)([eE][+-]?\d+)?|[+-]?inf", re.IGNORECASE)
_TIME_OF_DAY = re.compile(r"(\d[\d./-]+[ T])?\d+:\d\d.*")
_POINT_DECIMAL = re.compile(r"[+-]?[\d,' ]*\.\d+([eE][+-]?\d+)?")
_COMMA_DECIMAL = re.compile(r"[+-]?[\d.' ]*,\d+([eE][+-]?\d+)?")
# These are numbers with separators of thousands, for each decimal mark.
_GROUPED = {
    ".": re.compile(r"[+-]?\d{1,3}([' ,]\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?\d{1,3}([' .]\d{3})+(,\d*)?"),
}
_QUOTED_CELL = re.compile(r'(?<![^,;\t| ])"(?:[^"]|"")*+"(?![^,;\t| ])')
_HEAD_LINES, _MOST_LINES_IN_A_CELL = 300, 100


@dataclass(frozen=True)
class TextTable:
    """A parsed table. `source` is the name of its file, and `header` is None if its columns have no names."""

    source: str
    header: list[str] | None
    columns: list[np.ndarray]  # float64, or else trimmed text with "" for what is missing
    line_numbers: np.ndarray  # each row's line number in the file
    preamble: list[str]  # the comments and titles above the rows
    notes: list[str]
    decimal: str = "."

    def take(self, rows: slice | np.ndarray) -> Self:
        return replace(self, columns=[column[rows] for column in self.columns], line_numbers=self.line_numbers[rows])

    def numbers(self, index: int) -> np.ndarray:
        """Return a numeric column, or raise `InputError` for its first cell that is not a number."""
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

    def readable_numbers(self, index: int) -> np.ndarray:
        """Return a column that the trials do not depend on. A cell that is not a number becomes NaN, with a note."""
        column = self.columns[index]
        if column.dtype.kind == "f":
            return column
        values = np.array([_as_number(cell, self.decimal) for cell in column], dtype=np.float64)
        if len(unread := np.flatnonzero(np.isnan(values) & (column != ""))):
            self.notes.append(
                f"the cells of its column {self.header[index] if self.header else index + 1} that are not numbers are "
                f"left out ({len(unread)}), such as '{column[unread[0]][:40]}' in line {self.line_numbers[unread[0]]}."
            )
        return values


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def read_table(path: Path, *, is_header: Callable[[list[str]], bool] | None = None) -> TextTable:
    """Parse a delimited text file.

    `is_header` recognises the header row by its cells. Without it, the header is the row above the first row of
    numbers, which can be misjudged in a table that mixes text with its numbers.
    """
    text, notes = read_text(path)
    ends_in_newline = text.endswith("\n")
    preamble, lines, file_lines = [], [], []
    for number, line in _rows_of(text):
        if line.lstrip('" ').startswith(("#", "%", "//", "sep=")) and not line.lstrip('" ').lower().startswith(
            _SPREADSHEET_ERRORS
        ):
            preamble.append(line.strip('" ,;\t'))
        elif line.strip(' \t,;|"'):
            lines.append(line)
            file_lines.append(number)
    del text
    if not lines:
        raise NotARecording(f"{path.name} has no rows. Give a table with a row per sample.")
    separator = _find_separator(lines[:_HEAD_LINES])
    head = [_cells(line, separator) for line in lines[:_HEAD_LINES]]
    first_data_row, header_row = _find_body(head)
    recognised_headers = [row for row, cells in enumerate(head) if is_header and is_header(cells) and len(cells) > 1]
    if recognised_headers and recognised_headers[0] != header_row:
        first_data_row, header_row = recognised_headers[0] + 1, recognised_headers[0]
    if recognised_headers and first_data_row < len(head) and _holds_only_units(head[first_data_row]):
        first_data_row += 1
    header = None if header_row is None else head[header_row]
    if header_row is None and preamble:  # numpy.savetxt writes its header as a comment.
        commented = _cells(preamble[-1].lstrip("#%/ "), separator)
        header = commented if len(commented) == len(head[first_data_row]) > 1 else None
    elif header and header_row == first_data_row - 2:
        header = _with_units(header, head[first_data_row - 1])
    preamble += lines[: first_data_row if header_row is None else header_row]
    header_line = lines[header_row] if header_row is not None else None
    kept = [row for row in range(first_data_row, len(lines)) if lines[row] != header_line]
    width = max([len(header or ()), *map(len, head[first_data_row : first_data_row + 1])])
    check_shape(path.name, (len(kept), width), width)
    tail = [lines[row] for row in kept[-20:]]
    if len(kept) > _HEAD_LINES and (
        _is_footer(tail, separator) or (not ends_in_newline and _is_truncated(tail, separator))
    ):
        notes.append(
            f"its last line ({file_lines[kept.pop()]}) is not a complete row, so the file is read as far as it goes."
        )
    line_numbers = np.array([file_lines[row] for row in kept], dtype=np.int64)
    decimal = _decimal_mark(lines := [lines[row] for row in kept], separator)
    columns = _parse(lines, line_numbers, separator, decimal, width, path.name)
    header = header and [*header, *[""] * len(columns)][: len(columns)]
    used = [index for index, column in enumerate(columns) if (header and header[index]) or not _is_empty(column)]
    header = header and [header[index] for index in used]
    return TextTable(path.name, header, [columns[index] for index in used], line_numbers, preamble, notes, decimal)


def _rows_of(text: str) -> Iterator[tuple[int, str]]:
    """Yield each row with the number of its first line. A line break within a quoted cell becomes a space."""
    lines, first = text.split("\n"), 0
    while first < len(lines):
        row, last = lines[first], first
        if row.count('"') % 2:
            further = range(first + 1, min(len(lines), first + _MOST_LINES_IN_A_CELL))
            end = next((number for number in further if lines[number].count('"') % 2), first)
            if '"' not in _QUOTED_CELL.sub("", joined := " ".join(lines[first : end + 1])):
                row, last = joined, end
        yield first + 1, row
        first = last + 1


def _cells(line: str, separator: str) -> list[str]:
    line = line.strip() if separator == " " else line
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]


def _is_footer(lines: list[str], separator: str) -> bool:
    """Whether only the last line starts with text, as a total or a program's closing message does."""
    *others, last = (_cells(line, separator)[0] for line in lines)
    return all(map(_is_value, others)) and not _is_value(last) and last.lower() not in MISSING


def _is_truncated(lines: list[str], separator: str) -> bool:
    """Whether the last line is incomplete, compared with the lines above it."""
    if lines[-1].count('"') % 2:
        return True
    *others, last = (_cells(line, separator) for line in lines)
    if len(last) < min(map(len, others)):
        return True
    above = [cells[len(last) - 1].lower() for cells in others if len(cells) >= len(last)]
    lacks_exponent = all("e" in cell for cell in above) and "e" not in last[-1].lower()
    return bool(above and last[-1] and all(map(is_number, above)) and (lacks_exponent or not is_number(last[-1])))


def _find_separator(lines: list[str]) -> str:
    """Return the first separator that splits most lines of the second half.

    The comma is tried late, because it may be the decimal mark.
    """
    sample = lines[len(lines) // 2 :][:50]
    for separator in _SEPARATORS:
        if sum(len(_cells(line, separator)) > 1 for line in sample) > len(sample) / 2:
            return separator
    return ";"


def _is_value(cell: str) -> bool:
    """Whether a cell is a number or a time of day."""
    return is_number(cell) or bool(_TIME_OF_DAY.fullmatch(cell))


def _is_units_row(cells: list[str]) -> bool:
    """Whether the cells are units. Unlike column names, units repeat, are voltages or are in brackets."""
    is_repetitive = len(cells) > 2 and len(set(cells)) <= 2
    return is_repetitive or any(unit_of(cell.strip("[]()")) for cell in cells) or all(c[0] in "[(-" for c in cells)


def _holds_only_units(cells: list[str]) -> bool:
    """Whether a row of a table of events has a unit of time, and no number."""
    return any(cell.strip("[]()").lower() in _TIME_UNITS for cell in cells) and not any(map(_is_value, cells))


def _with_units(header: list[str], units: list[str]) -> list[str]:
    """Append each voltage unit, and `ms`, to the name of its column, as in `C3 (uV)`."""
    bare = [unit.strip("[]()") for unit in units] + [""] * len(header)
    pairs = zip(header, bare, strict=False)
    return [f"{name} ({unit})" if unit == "ms" or unit_of(unit) else name for name, unit in pairs]


def _find_body(rows: list[list[str]]) -> tuple[int, int | None]:
    """Return the index of the first data row, and the index of the header row or None."""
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
        return first + 1, first  # This row is a header that numbers the channels.
    named = [row for row in (first - 2, first - 1) if row >= 0 and len(cells(rows[row])) > len(numeric) / 2]
    if first - 2 in named and _is_units_row(cells(rows[first - 1])):
        return first, first - 2
    return first, first - 1 if first - 1 in named else None


def _decimal_mark(lines: list[str], separator: str) -> str:
    """Return the decimal mark that most of the numbers use."""
    sample = [cell for line in lines[:: max(1, len(lines) // 100)] for cell in _cells(line, separator)]
    commas, points = (
        sum(bool(pattern.fullmatch(cell)) for cell in sample) for pattern in (_COMMA_DECIMAL, _POINT_DECIMAL)
    )
    return "," if commas > points else "."


def _parse(
    lines: list[str], line_numbers: np.ndarray, separator: str, decimal: str, width: int, source: str
) -> list[np.ndarray]:
    """Parse the data rows into columns."""
    import pandas as pd

    if not lines:
        return [np.empty(0)] * width
    opening = re.compile(rf'(^|{re.escape(separator)}) *"')  # Within a cell, as in 24" screen, the mark is only text.
    for line, number in zip(lines, line_numbers, strict=True):
        if line.count('"') % 2 and opening.search(_QUOTED_CELL.sub("", line)):
            raise InputError(f"{source}, line {number}: a quotation mark is not closed. Correct that line.")
        if line.count(separator) >= width and len(cells := _cells(line, separator)) > width and any(cells[width + 1 :]):
            raise InputError(
                f"{source}, line {number}: {len(cells)} cells, where the table has {width} columns. Correct that "
                "line. If commas are both the separator and the decimal mark, save the table with semicolons."
            )
    # One extra column is allowed, for a marker that only some rows have.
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
    """Return a column as floats if all its filled cells are numbers in some notation, and otherwise as text."""
    cells = [str(value).strip() for value in values]
    numbers = list(takewhile(lambda number: number is not None, (_as_number(cell, decimal) for cell in cells)))
    if len(numbers) == len(cells):
        return np.array(numbers, dtype=np.float64)
    return np.array(["" if cell.lower() in MISSING and cell.lower() != "none" else cell for cell in cells], object)


def _as_number(cell: str, decimal: str) -> float | None:
    """Return a cell's number, NaN if it is missing, or None if it is other text."""
    if cell.lower() in MISSING:
        return np.nan
    if _GROUPED[decimal].fullmatch(cell):
        cell = re.sub("[' ,]" if decimal == "." else "[' .]", "", cell)
    try:
        return float(cell.replace(decimal, ".").replace("_", "?"))
    except ValueError:
        return None


def _is_empty(column: np.ndarray) -> bool:
    return column.dtype.kind == "f" and bool(np.isnan(column).all())


def seconds_from_clock(column: np.ndarray) -> np.ndarray | None:
    """Convert times such as `12:00:53.329`, or dates with times, to seconds. Return None for any other text."""
    import pandas as pd

    text = pd.Series(column, dtype=str).str.replace(",", ".")
    if text.str.fullmatch(r"(\d+:)?\d+:\d\d(\.\d*)?|").all():
        parts = text.replace("", "nan").str.split(":")
        seconds = np.array([sum(float(part) * 60**power for power, part in enumerate(row[::-1])) for row in parts])
        # A step back of more than 12 hours means that the recording ran past midnight.
        return seconds + 86400 * np.r_[0, np.cumsum(np.diff(seconds) < -43200)]
    moments = pd.to_datetime(text, errors="coerce", utc=True, format="ISO8601")
    if moments.isna().mean() > 0.5:
        moments = pd.to_datetime(text, errors="coerce", utc=True, dayfirst=bool(re.match(r"\d\d?\.", column[0])))
    if moments.isna().mean() > 0.5:
        return None
    return (moments - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy()
