"""Nothing is lost, shown on real processes."""

import json
import resource
import signal
import subprocess
from pathlib import Path

import pytest

import mibench
from scripts import soak
from tests.support import (
    AS_USER,
    COMMAND,
    OWN_MODELS,
    QUICK,
    SMALL,
    finish,
    free_port,
    mlflow_runs,
    read_rows,
    start,
    wait_for,
)

pytestmark = pytest.mark.slow

CLASSICAL = [*QUICK, "model=csp_lda"]


@pytest.mark.parametrize(
    ("kind", "moment"),
    [
        (signal.SIGINT, "cache/*/fold/*.npz"),
        (signal.SIGTERM, "runs/*/result.json"),
        (signal.SIGKILL, "cache/*/fold/*.npz"),
        (signal.SIGKILL, "runs/*/mlflow.json"),
    ],
)
def test_a_killed_run_resumes_to_the_same_predictions(tmp_path, ready_store, kind, moment):
    overrides = [*SMALL, "model=moody", "model.pause=0.1", "jobs=2"]
    unbroken = mibench.run(*overrides, *QUICK, "output_dir=unbroken", config_dir=OWN_MODELS[1])
    expected = {f"moody-simulated-{unbroken.result['fingerprint'][:8]}": Path("unbroken/predictions.csv").read_bytes()}
    process = soak.start(tmp_path, [*OWN_MODELS, *overrides])
    wait_for(lambda: any(tmp_path.glob(moment)))
    soak.interrupt(process, kind)
    assert process.returncode == (-signal.SIGKILL if kind == signal.SIGKILL else 1)
    soak.check_after_kill(tmp_path, [*OWN_MODELS, *overrides], expected)


def test_an_upload_that_breaks_off_is_completed(ready_store, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("mlflow.MlflowClient.set_terminated", lambda *_: 1 / 0)
        mibench.run(*CLASSICAL, "mlflow.enabled=true")
    assert [run.info.status for run in mlflow_runs()] == ["RUNNING"]
    mibench.run(*CLASSICAL, "mlflow.enabled=true")
    assert [run.info.status for run in mlflow_runs()] == ["FINISHED"]


def test_failing_jobs_do_not_stop_a_sweep(ready_store):
    arguments = ["run", "-m", *OWN_MODELS, *SMALL, "protocol.folds=2", "model=moody", "model.mood=raise,die,blank,fine"]
    status, output = finish(start(*arguments, "jobs=2", "output_dir=s"))
    assert status == 1
    assert all(
        part in output for part in ("ZeroDivisionError: on request", "died twice", "not finite", "3 of 4 jobs failed")
    )
    assert [row["status"] for row in read_rows("s/sweep.csv")] == ["failed"] * 3 + ["complete"]
    (parent,), jobs = mlflow_runs(kind="sweep"), {run.data.params["model.mood"]: run for run in mlflow_runs()}
    assert [run.info.status for run in (parent, *map(jobs.get, ["raise", "die", "blank"]))] == ["FAILED"] * 4
    assert (len(jobs), jobs["fine"].info.status) == (4, "FINISHED")
    assert "ZeroDivisionError: on request" in jobs["raise"].data.tags["mlflow.note.content"]
    assert "3 of 4 jobs failed" in parent.data.tags["mlflow.note.content"]


def test_a_nan_loss_fails_its_job_alone(cli):
    status, output = cli(
        "run",
        "-m",
        *QUICK,
        "model=convnet",
        "optimizer=gd",
        "optimizer.lr=1e30,0.01",
        "trainer.max_epochs=2",
        "output_dir=s",
    )
    assert (status, "lower optimizer.lr" in output) == (1, True)
    assert [json.loads(path.read_text())["status"] for path in sorted(Path("s").glob("*/result.json"))] == [
        "failed",
        "complete",
    ]


def test_eight_runs_at_once_share_a_new_store_and_one_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("FITS_LOG", str(tmp_path / "fits"))
    arguments = ["run", *OWN_MODELS, *SMALL, "model=moody", "jobs=1"]
    processes = [start(*arguments, f"seed={number % 2}", f"output_dir=out{number}") for number in range(8)]
    outcomes = [finish(process) for process in processes]
    assert [status for status, _ in outcomes] == [0] * 8, outcomes
    assert [run.info.status for run in mlflow_runs()] == ["FINISHED"] * 8
    assert len({Path(f"out{number}/predictions.csv").read_bytes() for number in range(8)}) == 2
    assert len(Path("fits").read_text().split()) == 2 * 5 * 2  # seeds x folds x (fit, refit): nothing twice


@pytest.mark.parametrize(
    "damage", [lambda data: data[: len(data) // 2], lambda data: data[:200] + bytes(len(data) - 200)]
)
def test_damaged_cache_entries_are_rebuilt(tmp_path, damage):
    overrides = [*QUICK, "trainer.max_epochs=1", "protocol.folds=2"]
    first = mibench.run(*overrides, "output_dir=a")
    for name, pattern in {"b": "[fn]*/*.npz", "c": "*/*.f32", "d": "*/*.npz"}.items():
        for path in tmp_path.glob(f".cache/*/{pattern}"):
            data = damage(path.read_bytes())
            path.unlink()  # this process still has the old file mapped
            path.write_bytes(data)
        assert mibench.run(*overrides, f"output_dir={name}").predictions.equals(first.predictions)
    assert not next(tmp_path.glob(".cache/*/*/*.f32")).read_bytes().endswith(bytes(100))


def test_no_room_gets_a_clear_message_and_the_run_can_follow():
    def small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500_000, 500_000))

    status, output = finish(start("run", *CLASSICAL, preexec_fn=small_files))
    assert (status, "no room to write" in output, "Traceback" in output) == (1, True, False), output
    assert not list(Path().rglob("*.partial"))
    assert mibench.run(CLASSICAL).result["status"] == "complete"


@pytest.mark.parametrize("where", ["output_dir=locked/out", "MIBENCH_CACHE"])
def test_a_read_only_folder_gets_a_clear_message(tmp_path, monkeypatch, where):
    Path("locked").mkdir(mode=0o555)
    if where == "MIBENCH_CACHE":
        monkeypatch.setenv(where, str(tmp_path / "locked"))
    done = subprocess.run(
        [*AS_USER, *COMMAND, "run", *CLASSICAL, *[where] * ("=" in where)], capture_output=True, text=True
    )
    assert (done.returncode, "writable folder" in done.stderr, "Traceback" in done.stderr) == (2, True, False), (
        done.stderr
    )


def test_with_the_server_down_results_are_kept_and_uploaded_later(cli, ready_store, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://me:secret@127.0.0.1:{free_port()}")
    status, output = cli("run", "-m", *CLASSICAL, "mlflow.enabled=true", "seed=1,2", "output_dir=s")
    assert (status, "mibench upload s" in output, "secret" in output) == (0, True, False), output
    assert cli("upload", "s")[0] == 1
    monkeypatch.delenv("MLFLOW_TRACKING_URI")
    assert [cli("upload", "s")[0], cli("upload", "s")[1].count("already there")] == [0, 2]
    assert [run.info.status for run in mlflow_runs() + mlflow_runs(kind="sweep")] == ["FINISHED"] * 3
