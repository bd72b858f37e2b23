"""A run is in MLflow while it trains, and says how it ended. The commands are real processes."""

import os
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest

import mibench
from mibench.tracking import store
from mibench.tracking.heartbeat import HEARTBEAT_TAG, Heartbeat
from tests.support import (
    COMMAND,
    HELD,
    OWN_MODELS,
    SMALL,
    artifacts_of,
    curve_of,
    finish,
    kill_tree,
    mlflow_runs,
    read_rows,
    start,
    wait_for,
)

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("ready_store")]

CSP = ["run", *SMALL, "model=csp_lda", "jobs=1"]


@contextmanager
def held(*arguments, before=(3,)):
    """Start a command whose networks wait before the given epochs."""
    for epoch in before:
        Path(f"hold{epoch}").touch()
    process = start(*arguments)
    try:
        yield process
    finally:
        kill_tree(process.pid)
        for path in Path().glob("hold*"):
            path.unlink()


def run_at_epoch(epoch, kind="run", metric="curves/square_fold1"):
    """Wait until MLflow shows that a run has trained for so many epochs, and return that run."""

    def found():
        time.sleep(0.2)
        return next((run for run in mlflow_runs(kind=kind) if run.data.metrics.get(metric) == epoch**2), None)

    return wait_for(found)


def seconds_of(run):
    return (run.info.end_time - run.info.start_time) / 1000


def assert_has_its_history(run, folder):
    rows = [row for row in read_rows(Path(folder, "history.csv")) if row["fold"] == "1"]
    assert curve_of(run) == [(int(row["epoch"]), pytest.approx(float(row["train_loss"]), abs=1e-4)) for row in rows]


def test_curves_grow_from_the_workers_and_the_duration_is_the_runs_own():
    began = time.time()
    with held("run", *HELD, "jobs=2", "output_dir=out", before=(1, 3, 4)) as process:
        (early,) = wait_for(lambda: [run for run in mlflow_runs() if run.data.params])
        seen = time.time()
        assert (early.info.status, early.data.params["trainer.max_epochs"]) == ("RUNNING", "4")
        for released, epoch in ((1, 2), (3, 3)):
            Path(f"hold{released}").unlink()
            run_at_epoch(epoch, metric="curves/square_fold2")
            run = run_at_epoch(epoch)
            assert [step for step, _ in curve_of(run)] == list(range(1, epoch + 1))
            assert (run.info.status, "accuracy" in run.data.metrics) == ("RUNNING", False)
        Path("hold4").unlink()
        held_for = time.time() - seen
        assert finish(process)[0] == 0
    (run,) = mlflow_runs()
    assert (run.info.run_id, run.info.status) == (early.info.run_id, "FINISHED")
    assert held_for < seconds_of(run) < time.time() - began
    assert_has_its_history(run, "out")


def test_curves_grow_in_a_python_session_too():
    Path("hold3").touch()

    def watch():
        try:
            return run_at_epoch(2).info.status
        finally:
            Path("hold3").unlink()

    store.import_client()
    with ThreadPoolExecutor() as pool:
        watched = pool.submit(watch)
        run = mibench.run(*HELD[2:], "jobs=1", config_dir=OWN_MODELS[1])
    assert watched.result() == "RUNNING"
    assert_has_its_history(*mlflow_runs(), run.path)


SEARCH = ["hydra/sweeper=optuna", "hydra/sweeper/sampler=grid", "hydra.sweeper.n_trials=2", "hydra.sweeper.n_jobs=1"]


@pytest.mark.parametrize("how", [["jobs=2"], ["jobs=1", "hydra/launcher=submitit_local"], ["jobs=1", *SEARCH]])
def test_a_sweeps_jobs_are_under_their_parent_while_they_train(how):
    with held("run", "-m", *HELD, "optimizer.lr=0.01,0.02", *how, "output_dir=s") as process:
        job, (parent,) = run_at_epoch(2), mlflow_runs(kind="sweep")
        assert (job.info.status, parent.info.status) == ("RUNNING", "RUNNING")
        assert job.data.tags["mlflow.parentRunId"] == parent.info.run_id
        Path("hold3").unlink()
        status, output = finish(process)
    assert status == 0, output
    jobs, (ended,) = mlflow_runs(), mlflow_runs(kind="sweep")
    assert [run.info.status for run in (ended, *jobs)] == ["FINISHED"] * 3
    assert job.info.run_id in {run.info.run_id for run in jobs}
    for run in jobs:
        assert ended.info.start_time <= run.info.start_time < run.info.end_time <= ended.info.end_time
        assert_has_its_history(run, run.data.tags["mibench.folder"])


@pytest.mark.parametrize("command", [["run"], ["run", "-m", "seed=0,1"]])
def test_a_killed_run_is_ended_by_the_next_command_and_resumes_as_the_same_run(cli, command):
    assert cli(*CSP, "mlflow.experiment=other")[0] == 0
    arguments, began = [*command, *HELD, "output_dir=out"], time.time()
    with held(*arguments, "jobs=1") as process:
        killed = run_at_epoch(2)
        assert cli(*CSP, "seed=1", "mlflow.experiment=other")[0] == 0
        assert run_at_epoch(2).info.status == "RUNNING"
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
    stopped = time.time()
    assert "already finished" in cli(*CSP, "mlflow.experiment=other")[1]
    ended = run_at_epoch(2)
    assert {run.info.status for run in (ended, *mlflow_runs(kind="sweep"))} == {"KILLED"}
    assert 0 < seconds_of(ended) < stopped - began

    time.sleep(2)
    resumed = time.time()
    assert finish(start(*arguments, "jobs=2"))[0] == 0
    runs = {run.info.run_id: run for run in mlflow_runs() + mlflow_runs(kind="sweep")}
    assert [run.info.status for run in runs.values()] == ["FINISHED"] * (5 if "-m" in command else 3)
    run = runs[killed.info.run_id]
    assert seconds_of(ended) < seconds_of(run) < seconds_of(ended) + time.time() - resumed
    assert "without telling" not in run.data.tags["mlflow.note.content"]
    assert_has_its_history(run, run.data.tags["mibench.folder"])


@pytest.mark.parametrize("command", ["run", "audit"])
def test_ctrl_c_marks_the_run_at_once(command):
    with held(command, *HELD, "jobs=2") as process:
        run_at_epoch(2, command)
        os.killpg(process.pid, signal.SIGINT)
        assert finish(process)[0] == 1
    assert [run.info.status for run in mlflow_runs(kind=command)] == ["KILLED"]


def test_a_run_that_is_deleted_while_it_trains_is_logged_again():
    with held("run", *HELD, "jobs=1", "output_dir=out") as process:
        store.open_client(store.tracking_uri()).delete_run(run_at_epoch(2).info.run_id)
        Path("hold3").unlink()
        assert "Could not log" not in finish(process)[1]
    (run,) = mlflow_runs()
    assert run.info.status == "FINISHED"
    assert_has_its_history(run, "out")


@pytest.mark.parametrize(("silent_minutes", "status"), [(5, "RUNNING"), (15, "KILLED")])
def test_another_machines_run_is_ended_only_after_a_long_silence(cli, silent_minutes, status):
    cli(*CSP)
    client, (own,) = store.open_client(store.tracking_uri()), mlflow_runs()
    seen = round(1000 * (time.time() - 60 * silent_minutes))
    heartbeat = Heartbeat("another-machine", 1, seen - 7000, seen, 0)
    tags = {"mlflow.source.name": "mibench", HEARTBEAT_TAG: heartbeat.text}
    far, foreign = (client.create_run(own.info.experiment_id, seen - 7000, one).info.run_id for one in (tags, {}))
    assert cli("compare", "mlflow.experiment=mibench")[0] == 0
    assert [client.get_run(run_id).info.status for run_id in (far, foreign)] == [status, "RUNNING"]
    assert status == "RUNNING" or seconds_of(client.get_run(far)) == 7


def test_a_run_that_raises_is_failed_with_its_cause(cli):
    assert cli("run", *OWN_MODELS, *SMALL, "jobs=1", "model=moody", "model.mood=raise")[0] == 1
    (run,) = mlflow_runs()
    assert (run.info.status, "on request" in run.data.tags["mlflow.note.content"]) == ("FAILED", True)


def test_a_later_upload_has_the_times_of_the_run(cli):
    began = time.time()
    cli(
        "run", *OWN_MODELS, *SMALL, "jobs=1", "model=moody", "model.pause=0.1", "mlflow.enabled=false", "output_dir=out"
    )
    ended = time.time()
    cli("upload", "out")
    (run,) = mlflow_runs()
    assert began <= run.info.start_time / 1000 < run.info.end_time / 1000 - 5 * 0.1 < ended


def test_a_run_is_logged_although_its_output_is_cut_after_one_line():
    process = subprocess.Popen([*COMMAND, *CSP], stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    process.stdout.readline()
    process.stdout.close()
    process.wait(200)
    (run,) = mlflow_runs()
    assert (run.info.status, "predictions.csv" in artifacts_of(run)) == ("FINISHED", True)
