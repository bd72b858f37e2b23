"""A failed job's folder says where it failed. The tests of the launchers and of Ray check the same there."""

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
