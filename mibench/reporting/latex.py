"""Writes leaderboards as LaTeX tables that fit a page. Text is escaped, so that no name is read as markup."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from mibench.reporting.leaderboard import Board
from mibench.reporting.markup import CONTROL

_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    # These are put in braces, because after `\\` or `!` they would be read as markup.
    | {character: f"{{{character}}}" for character in "[]*`"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)
# These widths are in digits, which are half an em wide. The page is that of the class `article`, at `\small`.
_PAGE_WIDTH, _COLUMN_GAP, _WIDEST_TEXT = 73, 1.8, 26
_PAGE_LINES, _CAPTION_LINES = 48, 6
# These columns go last, so that a table which must be divided keeps each score beside its test.
_MINOR_COLUMNS = ("AUC", "AUC of all trials", "validation", "seeds", "seconds", "parameters")
_BREAK = re.compile(r"(?<=[ ,=])|(?<=[a-z]\.)(?=[a-z])")  # A long name may be broken at these places.


def latex_text(text: str) -> str:
    """Escape text for LaTeX, replace control characters with spaces, and keep "--" from becoming a dash."""
    return re.sub("-(?=-)", "-{}", CONTROL.sub(" ", text).translate(_ESCAPES))


def _width(heading: str, cells: Sequence[str]) -> int:
    """Return the width of a column whose heading and long texts are broken into lines."""
    longest_word = max(len(word.strip()) for text in (heading, *cells) for word in _BREAK.split(text))
    return max(longest_word, min(_WIDEST_TEXT, max(map(len, cells))))


def _cell(text: str, width: int, *, is_number: bool, is_heading: bool) -> str:
    if len(text) <= width:
        return re.sub(r"^-(?=\d)", "$-$", latex_text(text)) if is_number else latex_text(text)
    parts = (latex_text(part) + ("" if part.endswith(" ") else r"\allowbreak{}") for part in _BREAK.split(text))
    lines, ragged = "".join(parts).removesuffix(r"\allowbreak{}"), "left" if is_number else "right"
    return rf"\parbox[{'b' if is_heading else 't'}]{{{0.52 * width:.1f}em}}{{\ragged{ragged} {lines}\strut}}"


def _column_sets(widths: Sequence[int], name_column: int) -> Iterator[list[int]]:
    """Yield sets of columns that fit the page's width. Each has the column of names."""
    columns = list(range(name_column + 1))
    for index in range(name_column + 1, len(widths)):
        if sum(widths[one] + _COLUMN_GAP for one in [*columns, index]) > _PAGE_WIDTH and columns[-1] != name_column:
            yield columns
            columns = [name_column]
        columns.append(index)
    yield columns


def _widths(board: Board) -> list[int]:
    """Return each column's width. A note below a column of numbers is broken into lines, as its heading is."""
    header, rows = board.table
    if board.n_summary_rows and rows[-1][0] == "note":
        header, rows = [f"{heading} {note}" for heading, note in zip(header, rows[-1], strict=True)], rows[:-1]
    return [_width(heading, cells) for heading, *cells in zip(header, *rows, strict=True)]


def _tabulars(board: Board, widths: dict[int, int]) -> Iterator[tuple[list[str], int]]:
    """Yield the columns of `widths` in parts that fit a page's height, each as its source and its number of lines."""
    (header, rows), numbers = board.table, board.number_columns

    def source(row: Sequence[str]) -> str:
        cells = (_cell(row[n], width, is_number=n in numbers, is_heading=row is header) for n, width in widths.items())
        return " & ".join(cells) + r" \\"

    def height(row: Sequence[str]) -> int:
        return max(1 if len(row[n]) <= width else 1 + round(1.3 * len(row[n]) / width) for n, width in widths.items())

    alignment = "".join("r" if index in numbers else "l" for index in widths)
    start = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", source(header), r"\midrule"]
    body, n_lines, end = list[str](), height(header) + 2, [r"\bottomrule", r"\end{tabular}"]
    for place, row in enumerate(rows):
        if body and n_lines + height(row) > _PAGE_LINES - _CAPTION_LINES:
            yield [*start, *body, *end], n_lines
            body, n_lines = [], height(header) + 2
        body += [r"\midrule"] * (place == len(rows) - board.n_summary_rows and bool(body)) + [source(row)]
        n_lines += height(row)
    yield [*start, *body, *end], n_lines


def _floats(board: Board, label: str) -> Iterator[str]:
    """Yield the lines of a board's table. One that is too long for a page goes on in further ones."""
    pages: list[list[str]] = []
    widths, free_lines = _widths(board), 0
    parts = ({index: widths[index] for index in columns} for columns in _column_sets(widths, board.name_column))
    for tabular, n_lines in (found for part in parts for found in _tabulars(board, part)):
        if n_lines > free_lines:
            pages.append(tabular)
            free_lines = _PAGE_LINES - _CAPTION_LINES
        else:
            pages[-1] += [r"\par\medskip", *tabular]
        free_lines -= n_lines + 1
    for place, page in enumerate(pages):
        caption = f"{board.title} (continued)." if place else f"{board.title}. {board.caption}".rstrip()
        yield from [
            r"\begin{table}[htbp]",
            r"\centering\small\setlength{\tabcolsep}{4pt}",
            rf"\caption{{{latex_text(caption)}}}\smallskip",
        ]
        yield from [*[rf"\label{{tab:{label}}}"] * (not place), *page, r"\end{table}"]
    # The advice is for the author and not for the paper's reader, so it stands in comments.
    yield from (f"% {latex_text(line)}" for line in (*board.findings, *board.warnings, *board.notes))


def _with_minor_columns_last(board: Board) -> Board:
    if board.name_column == 0:  # The columns of a table of subjects are models, which may have any name.
        return board
    header, rows = board.table
    order = sorted(range(len(header)), key=lambda index: header[index] in _MINOR_COLUMNS)
    return replace(board, table=([header[n] for n in order], [[row[n] for n in order] for row in rows]))


def latex(boards: Sequence[Board], *, label: str) -> str:
    """Return the source of the tables, which are labelled tab:LABEL-1, tab:LABEL-2 and so on."""
    lines = [r"% Needs \usepackage{booktabs}"]
    for number, board in enumerate(boards, 1):
        lines += _floats(_with_minor_columns_last(board), f"{label}-{number}")
    return "\n".join(lines) + "\n"
