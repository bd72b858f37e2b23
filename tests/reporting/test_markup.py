import re

from hypothesis import example, given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from mibench.reporting import markup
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
    assert not set(re.sub(known, "", markup.latex_text(text))) & set("\\{}$&#^_%~<>|[]")
