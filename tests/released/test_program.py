"""The first promise: a program written against a release keeps working."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.mark.slow
def test_a_script_of_the_first_release_runs_and_uses_every_flag(ready_store):
    done = subprocess.run([sys.executable, HERE / "program_v1.py"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    used = json.loads(Path("flags.json").read_text())
    released = json.loads((HERE / "names.json").read_text())["commands"]
    assert {name: " ".join(used[name]) for name in released} == released
