"""Writes tables and leaderboards as Markdown. Text is escaped, so that no name is read as markup."""

import re
from collections.abc import Container, Sequence

from mibench.reporting.leaderboard import Board
from mibench.reporting.tables import Table

CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")
_MARKDOWN = re.compile(r"[\\`*_\[\]|~$#@]|:(?=\S)|(?<=www)\.")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def markdown_text(text: str) -> str:
    """Escape text for Markdown, and replace control characters with spaces."""
    return _MARKDOWN.sub(r"\\\g<0>", CONTROL.sub(" ", text)).translate(_ENTITIES)


def markdown_table(table: Table, right_aligned: Container[int] = ()) -> str:
    header, *rows = (list(map(markdown_text, row)) for row in (table[0], *table[1]))
    rule = ["--:" if index in right_aligned else "---" for index in range(len(header))]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (header, rule, *rows))


def markdown(boards: Sequence[Board]) -> str:
    blocks = []
    for board in boards:
        blocks += [f"## {markdown_text(board.title)}", markdown_table(board.table, board.number_columns)]
        blocks += map(
            markdown_text, [*board.findings, *board.warnings, *(board.notes or filter(None, [board.caption]))]
        )
    return "\n\n".join(blocks) + "\n"
