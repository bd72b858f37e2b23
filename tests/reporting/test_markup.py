import re

from hypothesis import example, given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from mibench.reporting import latex, markup
from mibench.reporting.leaderboard import Board

SPECIAL_CHARACTERS = st.text(r"\`*_[]()<>|~$#@&%{}^!:;/=+-.ab", min_size=1, max_size=25)


@given(SPECIAL_CHARACTERS)
@example("<b>x</b>")
@example("[a](http://b) &amp; \\|")
def test_a_markdown_parser_reads_a_cell_back_as_the_same_text(text):
    source = markup.markdown([Board("title", (["run", "p"], [[text, "1"]]), [], [])])
    tokens = MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse(source)
    cell, last = [token.children for token in tokens if token.type == "inline"][-2:]
    assert {part.type for part in cell} == {"text"}
    assert ["".join(part.content for part in parts) for parts in (cell, last)] == [text, "1"]


@given(SPECIAL_CHARACTERS)
@example(r"\input{x} ^^5c")
def test_latex_is_left_with_no_special_character(text):
    known = r"\\text(backslash|asciitilde|asciicircum|less|greater|bar)\{\}|\\[&%$#_{}]|\{[\[\]*`]?\}"
    assert not set(re.sub(known, "", latex.latex_text(text))) & set("\\{}$&#^_%~<>|[]")


@given(st.integers(1, 120), st.integers(1, 25), st.integers(3, 40))
def test_a_latex_table_of_any_size_has_each_cell_once(n_rows, n_columns, name_length):
    header = ["subject", *(f"{'m' * name_length}, key={column}" for column in range(n_columns))]
    rows = [[f"s{row}", *(f"{row}.{column:03}" for column in range(n_columns))] for row in range(n_rows)]
    source = latex.latex([Board("title", (header, rows), [], [], n_summary_rows=min(2, n_rows - 1))], label="x")
    found = [line.removesuffix(r" \\").split(" & ") for line in source.splitlines() if re.match(r"s\d", line)]
    cells = sorted((name, cell) for name, *rest in found for cell in rest)
    assert cells == sorted((name, cell) for name, *rest in rows for cell in rest)
    assert source.count(r"\begin{table}") == source.count(r"\end{table}") == 1 + source.count("(continued)")
