"""Leaderboards as Markdown and LaTeX, in which users' text stays text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from mibench.reporting.leaderboard import Board

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")
_MARKDOWN = re.compile(r"[\\`*_\[\]|~$#@]|:(?=\S)|(?<=www)\.")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*`"}  # after `\\` or `!` they would be read as markup
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)


def markdown_text(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", _CONTROL.sub(" ", text)).translate(_ENTITIES)


def latex_text(text: str) -> str:
    return re.sub("-(?=-)", "-{}", _CONTROL.sub(" ", text).translate(_LATEX))


def _markdown_row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def markdown(boards: Sequence[Board]) -> str:
    blocks = []
    for board in boards:
        header, *rows = (_markdown_row(map(markdown_text, row)) for row in (board.table[0], *board.table[1]))
        rule = _markdown_row("---" if index in board.text_columns else "--:" for index in range(len(board.table[0])))
        blocks += [f"## {markdown_text(board.title)}", "\n".join([header, rule, *rows])]
        blocks += map(markdown_text, [*board.warnings, *board.notes])
    return "\n\n".join(blocks) + "\n"


def latex(boards: Sequence[Board]) -> str:
    lines = [r"% Needs \usepackage{booktabs}"]
    for board in boards:
        header, *rows = (" & ".join(map(latex_text, row)) + r" \\" for row in (board.table[0], *board.table[1]))
        columns = "".join("l" if index in board.text_columns else "r" for index in range(len(board.table[0])))
        caption = latex_text(" ".join([f"{board.title}.", *board.warnings, *board.notes]))
        lines += [r"\begin{table}", r"\centering\small", rf"\caption{{{caption}}}", rf"\begin{{tabular}}{{{columns}}}"]
        lines += [r"\toprule", header, r"\midrule", *rows, r"\bottomrule", r"\end{tabular}", r"\end{table}"]
    return "\n".join(lines) + "\n"
