"""Writes tables and leaderboards as Markdown and LaTeX. Text is escaped, so that no name is read as markup."""

import re
from collections.abc import Container, Sequence

from mibench.reporting.leaderboard import Board
from mibench.reporting.tables import Table

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")
_MARKDOWN = re.compile(r"[\\`*_\[\]|~$#@]|:(?=\S)|(?<=www)\.")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    # These are put in braces, because after `\\` or `!` they would be read as markup.
    | {character: f"{{{character}}}" for character in "[]*`"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)


def markdown_text(text: str) -> str:
    """Escape text for Markdown, and replace control characters with spaces."""
    return _MARKDOWN.sub(r"\\\g<0>", _CONTROL.sub(" ", text)).translate(_ENTITIES)


def latex_text(text: str) -> str:
    """Escape text for LaTeX, replace control characters with spaces, and keep "--" from becoming a dash."""
    return re.sub("-(?=-)", "-{}", _CONTROL.sub(" ", text).translate(_LATEX))


def markdown_table(table: Table, right_aligned: Container[int] = ()) -> str:
    header, *rows = (list(map(markdown_text, row)) for row in (table[0], *table[1]))
    rule = ["--:" if index in right_aligned else "---" for index in range(len(header))]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (header, rule, *rows))


def markdown(boards: Sequence[Board]) -> str:
    blocks = []
    for board in boards:
        blocks += [f"## {markdown_text(board.title)}", markdown_table(board.table, board.number_columns)]
        blocks += map(markdown_text, [*board.warnings, *board.notes])
    return "\n\n".join(blocks) + "\n"


def latex(boards: Sequence[Board]) -> str:
    lines = [r"% Needs \usepackage{booktabs}"]
    for board in boards:
        header, *rows = (" & ".join(map(latex_text, row)) + r" \\" for row in (board.table[0], *board.table[1]))
        columns = "".join("r" if index in board.number_columns else "l" for index in range(len(board.table[0])))
        caption = latex_text(" ".join([f"{board.title}.", *board.warnings, *board.notes]))
        lines += [r"\begin{table}", r"\centering\small", rf"\caption{{{caption}}}", rf"\begin{{tabular}}{{{columns}}}"]
        lines += [r"\toprule", header, r"\midrule", *rows, r"\bottomrule", r"\end{tabular}", r"\end{table}"]
    return "\n".join(lines) + "\n"
