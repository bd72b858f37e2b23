"""A failed job's folder says where it failed. The tests of the launchers and of Ray check the same there."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import OWN_MODELS, QUICK, assert_shows_moodys_fault, finish, start

pytestmark = pytest.mark.slow

FAILING = [*OWN_MODELS, *QUICK, "model=moody", "protocol.folds=2"]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_sweep_keeps_the_traceback_of_its_failed_job_alone(jobs):
    status, output = finish(start("run", "-m", *FAILING, "model.mood=raise,fine", f"jobs={jobs}", "output_dir=s"))
    assert (status, "traceback.txt" in output, "Traceback" in output) == (1, True, False), output
    (kept,) = Path("s").glob("*/traceback.txt")
    assert "raise" in kept.parent.name
    assert_shows_moodys_fault(kept)


def test_a_single_run_keeps_its_traceback_until_it_succeeds(cli, monkeypatch):
    monkeypatch.setenv("FITS_LOG", "missing/fits")
    assert cli("run", *FAILING, "output_dir=out")[0] != 0
    assert 'own_models.py", line' in Path("out/traceback.txt").read_text()
    monkeypatch.delenv("FITS_LOG")
    assert cli("run", *FAILING, "output_dir=out")[0] == 0
    assert not Path("out/traceback.txt").exists()


def test_a_fault_while_writing_the_folder_is_kept_too(cli, monkeypatch):
    monkeypatch.setattr("mibench.runs.writing.summarise", None)
    with pytest.raises(TypeError):
        cli("run", *FAILING, "output_dir=out")
    text = Path("out/traceback.txt").read_text()
    assert "in write_run" in text
    assert "TypeError: 'NoneType' object is not callable" in text


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_error_in_a_users_code_shows_their_lines_alone(jobs):
    status, output = finish(start("run", *OWN_MODELS, *QUICK, "model=power", "model.fault=raise", f"jobs={jobs}"))
    assert (status, "mibench: error: ZeroDivisionError: on request" in output) == (1, True), output
    assert re.findall(r'File ".*?(\w+\.py)", line \d+, in (\w+)', output) == [("own_parts.py", "forward")]
    assert 'raise ZeroDivisionError("on request")' in output


@pytest.mark.parametrize("source", ["1 / 0", "def Net(n_outputs):\n    1 / 0"])
def test_so_does_an_error_on_import_or_in_a_constructor(cli, source):
    Path("broken.py").write_text(source)
    status, output = cli("run", *QUICK, "model=eegnet", "~model", "+model._target_=broken.Net")
    assert (status, 'broken.py", line' in output, "1 / 0" in output) == (2, True, True), output


def test_a_class_in_the_callers_script_runs_without_workers():
    Path("model").mkdir()
    Path("model/net.yaml").write_text("_target_: __main__.net\n")
    Path("script.py").write_text(
        "import mibench, torch\n"
        "def net(n_chans, n_times, n_outputs):\n"
        "    return torch.nn.Sequential(torch.nn.Flatten(), torch.nn.Linear(n_chans * n_times, n_outputs))\n"
        f"mibench.run({QUICK}, 'jobs=2', 'trainer.max_epochs=1', 'model=net', config_dir='.')\n"
    )
    subprocess.run([sys.executable, "script.py"], check=True)
    assert list(Path("runs").glob("*/predictions.csv"))
