"""The manual against the product."""

import inspect
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

import mibench
from scripts import tutorial
from tests.support import QUIET

DOCS = tutorial.PAGE.parent
PAGES = [DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))]


def words_and_scores(page):
    """Times vary between runs, and a few trials' predictions between processors."""
    page = re.sub(r"\d+(\.\d+)? m?s\b|\d+ (points|commands)", "AMOUNT", page)
    score = re.compile(r"\d+\.\d+%?")
    scores = [float(one.rstrip("%")) / (100 if "%" in one else 1) for one in score.findall(page)]
    return re.sub(r" +", " ", score.sub("SCORE", page)).splitlines(), scores


@pytest.mark.slow
def test_the_tutorials_commands_print_what_it_shows(tmp_path):
    shown = tutorial.PAGE.read_text("utf-8")
    commands = re.findall(r"\$ mibench (\w+)", shown)
    assert set(commands) == {"simulate", "inspect", "run", "audit", "train", "calibrate", "live"}
    (words, scores), expected = words_and_scores(tutorial.followed(tmp_path)), words_and_scores(shown)
    assert words == expected[0], "`python scripts/tutorial.py` rewrites the page"
    assert scores == pytest.approx(expected[1], abs=0.04)
    assert all((tmp_path / source).is_file() for source in tutorial.PICTURES.values())


@pytest.mark.slow
def test_the_examples_of_the_python_page_run(cli):
    assert cli("simulate", "my_eeg", "dataset.subjects=1-5", "dataset.sessions=1", "dataset.n_chans=8")[0] == 0
    names = {}
    for example in re.findall(r"(?s)```python\n(.*?)```", (DOCS / "python.md").read_text("utf-8")):
        if "moabb" not in example:  # it would download; tests/real runs the same on local files
            exec(example, names)
    assert min(names["run"].metrics["accuracy"], names["scores"].mean()) > 0.8


@pytest.mark.slow
@pytest.mark.parametrize(("page", "n_commands"), [("own-method.md", 9), ("own-parts.md", 13), ("hydra.md", 2)])
def test_the_examples_of_the_pages_on_ones_own_parts_run(cli, page, n_commands):
    blocks = re.findall(r"(?s)```(python|yaml|sh)\n(.*?)```", (DOCS / page).read_text("utf-8"))
    commands = []
    for kind, text in blocks:
        if file := re.search(r"(?m)^# (my_conf/\S+)$", text):
            Path(file[1]).parent.mkdir(parents=True, exist_ok=True)
            Path(file[1]).write_text(text)
        elif kind == "python":
            exec(text, {})
        else:
            commands += [shlex.split(line)[1:] for line in text.replace("\\\n", "").splitlines()]
    assert len(commands) >= n_commands
    for name, *words in commands:
        words = [str(DOCS.parent / word) if word.startswith("docs/") else word for word in words]
        if name.endswith(".py"):
            subprocess.run([sys.executable, DOCS.parent / name, *words], check=True)
            continue
        small = [] if "dataset=recordings" in words else ["dataset.trials=8", "dataset.n_chans=8"]
        status, output = cli(name, *words, *small, *(() if name == "simulate" else QUIET))
        assert (status, "ignored" in output, "INVALID" in output) == (0, False, False), output


def test_the_python_page_names_every_public_function_argument_and_member():
    page = (DOCS / "python.md").read_text("utf-8")
    public = [getattr(mibench, name) for name in mibench.__all__]
    members = [
        (name, member)
        for kind in (mibench.Run, mibench.Sweep, mibench.Model)
        for name, member in vars(kind).items()
        if not name.startswith("_")
    ]
    functions = filter(inspect.isfunction, [*public, *(member for _, member in members)])
    arguments = {name for function in functions for name in inspect.signature(function).parameters} - {"self"}
    names = {*mibench.__all__, *(name for name, _ in members), *arguments}
    assert [name for name in sorted(names) if not re.search(rf"`[^`\n]*\b{name}\b", page)] == []


def anchors(path):
    tokens = MarkdownIt().parse(path.read_text("utf-8"))
    titles = (tokens[place + 1].content for place, token in enumerate(tokens) if token.type == "heading_open")
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_leads_somewhere_and_the_readme_lists_every_page():
    broken = []
    for page in PAGES:
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text("utf-8")):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, link))
    assert broken == []
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in PAGES[0].read_text("utf-8")] == []
