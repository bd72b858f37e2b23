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


def unused_flags_of_131dca8(*program):
    """Run the program, and return those of each command's new flags that it did not use."""
    done = subprocess.run(program, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    used = json.loads(Path("flags.json").read_text())
    old, new = (json.loads((HERE / name).read_text())["commands"] for name in ("names.json", "131dca8/names.json"))
    return {name: set(new[name].split()) - {*old.get(name, "").split(), *used.get(name, ())} for name in new}


@pytest.mark.slow
def test_a_script_of_release_131dca8_runs_and_uses_every_new_flag():
    unused = unused_flags_of_131dca8(sys.executable, HERE / "program_131dca8.py")
    assert [name for name, flags in unused.items() if flags] == ["live"]


@pytest.mark.slow
def test_a_script_of_release_131dca8_uses_every_flag_of_live(only_loopback):
    assert unused_flags_of_131dca8(*only_loopback, sys.executable, HERE / "program_131dca8.py", "live")["live"] == set()
