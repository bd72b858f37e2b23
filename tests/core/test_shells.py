"""The quoting of printed commands. bash and dash are run, while cmd.exe and PowerShell are simulated by their rules."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from mibench.cli.syntax import COMMANDS, parse
from mibench.config import overrides
from mibench.core import shell
from mibench.data.paths import patterns

ROOT = Path(__file__).parents[2]
words = st.text(" a,=(){}[]*?'\"\\$`!%&|^<>;#~@é\u2019\u201c", max_size=8)


def as_cmd_passes(line):
    """Return the argument that a program receives after cmd.exe and then Microsoft's C runtime have parsed `line`."""
    assert not re.search(r"%[^%^]+%", line), "it would expand a variable"
    passed, is_quoted = "", False
    for token in re.findall(r"\^%|.", line):
        is_quoted ^= token == '"'
        assert is_quoted or token not in "&|<>^ ", "it would act on this"
        passed += token if is_quoted else token[-1]
    argument, is_quoted, rest = "", False, passed
    while rest:
        if slashes := re.match(r'(\\*)"', rest):
            count, rest = len(slashes[1]), rest[slashes.end() :]
            argument += "\\" * (count // 2)
            if count % 2 or (is_quoted and rest.startswith('"')):
                argument, rest = argument + '"', rest[1 - count % 2 :]
            else:
                is_quoted = not is_quoted
        else:
            argument, rest = argument + rest[0], rest[1:]
    return argument


@pytest.mark.parametrize("program", ["bash", "sh"])
@settings(max_examples=10)
@given(st.lists(words, min_size=30, max_size=30))
def test_a_posix_shell_reads_a_printed_line_back(program, arguments):
    line = shell.line([sys.executable, "-S", "-c", "import sys, json; print(json.dumps(sys.argv[1:]))", *arguments])
    assert json.loads(subprocess.run([program, "-c", line], capture_output=True, check=True).stdout) == arguments


@settings(max_examples=500)
@given(words)
@example("C:\\My EEG\\")
@example("%PATH%")
def test_cmd_reads_a_printed_word_back(text):
    with patch.object(sys, "platform", "win32"), patch.dict("os.environ", PROMPT="$P$G"):
        assert as_cmd_passes(shell.word(text)) == text


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("dataset.root=C:\\eeg\\a", "dataset.root=C:\\eeg\\a"),
        ("dataset.root=\\\\lab\\my eeg", '"dataset.root=\\\\lab\\my eeg"'),
        ("seed=0,1", '"seed=0,1"'),
        ("$(date) it's", "'$(date) it''s'"),
    ],
)
def test_powershell_gets_no_word_that_it_would_expand(text, printed, monkeypatch):
    monkeypatch.delenv("PROMPT", raising=False)
    with patch.object(sys, "platform", "win32"):
        assert shell.word(text) == printed


@given(st.text(" a,=(){}[]*?'&|<>;#é", min_size=1, max_size=8))
def test_a_suggested_override_survives_the_shell_and_hydra(name):
    (argument,) = shlex.split(patterns.shell_override("exclude", [name]))
    assert overrides.parse(argument).value() == [name]


def test_single_quotes_that_cmd_passes_on_are_dropped(cli):
    status, shown = cli("run", "'dataset.channels=[C3,C4]'", "--cfg", "job")
    assert (status, "channels:\n  - C3\n  - C4" in shown) == (0, True)


def test_no_command_in_the_manual_or_the_help_needs_single_quotes(capsys):
    for command in COMMANDS:
        with pytest.raises(SystemExit):
            parse(command, ["--help"])
    pages = [capsys.readouterr().out, *(path.read_text() for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")])]
    assert [found for page in pages for found in re.findall(r"[ `]'[\w./]+=.*", page)] == []
