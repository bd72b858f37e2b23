import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def offered(cli, monkeypatch):
    def ask(line):
        monkeypatch.setenv("COMP_LINE", line)
        status, printed = cli("-sc", "query=bash")
        assert status == 0
        return printed.split()

    return ask


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("mibench ca", ["cache", "calibrate"]),
        ("mibench run mod", ["model.", "model="]),
        ("mibench run model=convnet_", ["model=convnet_elm", "model=convnet_luelm", "model=convnet_mlp"]),
        ("mibench run -m seed=range(3) model.neu", ["model.neurons="]),
        ("mibench run model=csp_lda model.neu", []),
        ("mibench audit dataset=recordings dataset.pat", ["dataset.pattern="]),
        ("mibench predict models/a a.edf dataset.ev", ["dataset.events="]),
        ("mibench simulate eeg dataset.ga", ["dataset.gaze="]),
        ("mibench live m --re", ["--replay"]),
        ("mibench reproduce ta", ["tang2017"]),
        ("mibench list pro", ["protocol"]),
        ("mibench run model=nonsense model.", []),
        ("mibench run 'unclosed [", []),
        ("mibench run hyd", []),
        ("mibench compare ", []),
    ],
)
def test_the_last_word_is_completed(offered, line, expected):
    assert offered(line) == expected


def test_a_users_own_models_are_offered(offered, tmp_path):
    (tmp_path / "mine" / "model").mkdir(parents=True)
    (tmp_path / "mine" / "model" / "zebra.yaml").write_text("_target_: a.B\nstripes: 3\n")
    assert offered("mibench run --config-dir mine model=z") == ["model=zebra"]
    assert offered("mibench run -cd mine model=zebra model.st") == ["model.stripes="]


def test_bash_completes_with_the_installed_script():
    line = "mibench run protocol=lo"
    script = f"""eval "$(mibench -sc install=bash)"
        COMP_LINE={shlex.quote(line)} COMP_POINT={len(line)} COMP_CWORD=2
        $(complete -p mibench | sed 's/.*-F \\([a-z_]*\\).*/\\1/') && echo "${{COMPREPLY[@]}}" """
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(["bash", "-c", script], env=os.environ | {"PATH": path}, capture_output=True, text=True)
    assert done.stdout.split() == ["protocol=loso"], done.stderr


def test_an_unknown_shell_gets_the_instructions(cli):
    status, printed = cli("-sc", "install=csh")
    assert (status, "install=bash" in printed) == (2, True)
