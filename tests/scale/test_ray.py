"""A real two-node Ray cluster and a real MLflow server, all on loopback."""

import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psutil

import mibench
from tests.support import (
    OWN_MODELS,
    QUIET,
    SMALL,
    finish,
    free_port,
    kill_tree,
    mlflow_runs,
    mlflow_server,
    start,
    wait_for,
)


@contextmanager
def node(log, *arguments):
    command = [Path(sys.executable).with_name("ray"), "start", "--block", "--num-cpus=1", "--node-ip-address=127.0.0.1"]
    with log.open("w") as file:
        process = subprocess.Popen(
            [*command, "--disable-usage-stats", "--object-store-memory=80000000", *arguments], stdout=file, stderr=file
        )
    try:
        wait_for(lambda: "Ray runtime started" in log.read_text() or process.poll() is not None)
        assert process.poll() is None, log.read_text()
        yield psutil.Process(process.pid)
    finally:
        kill_tree(process.pid)
        process.wait()


def test_a_sweep_survives_the_death_of_a_node(tmp_path, monkeypatch):
    # Ray stays on 127.0.0.1 with the first setting. Finding the file keeps it from probing cloud metadata addresses.
    monkeypatch.setenv("RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER", "0")
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "ray_bootstrap_config.yaml").write_text("max_workers: 1\n")
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")
    monkeypatch.setenv("RAY_health_check_period_ms", "500")
    monkeypatch.setenv("FITS_LOG", str(fits := tmp_path / "fits"))
    monkeypatch.setenv("RAY_ADDRESS", f"127.0.0.1:{(port := free_port())}")
    moody = [*SMALL, "model=moody", "model.pause=0.5", "model.gain=1,2"]
    heads = [*SMALL, "trainer.max_epochs=2", "protocol.folds=2", "model.neurons=20,30,40"]

    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as short_path,  # Ray's sockets need one
        mlflow_server(tmp_path) as server,
        node(
            tmp_path / "head.log", "--head", f"--port={port}", "--include-dashboard=false", f"--temp-dir={short_path}"
        ) as head,
        node(tmp_path / "worker.log", f"--address={os.environ['RAY_ADDRESS']}") as worker,
    ):
        monkeypatch.setenv("MLFLOW_TRACKING_URI", server)
        sweep = start("run", "-m", *heads, "engine=ray", "output_dir=heads")
        weights_written = set()

        def watch():
            weights_written.update(path.stat().st_ino for path in tmp_path.glob(".cache/*/network/*.npz"))
            return sweep.poll() is not None

        wait_for(watch, 400)
        assert (status := finish(sweep))[0] == 0, status[1]
        assert len(weights_written) == 2

        processes = head.children(recursive=True) + worker.children(recursive=True)
        listening = {
            c.laddr.ip for p in processes if p.is_running() for c in p.net_connections() if c.status == "LISTEN"
        }
        assert {address.removeprefix("::ffff:") for address in listening} <= {"127.0.0.1", "::1"}

        def worker_is_fitting():
            pids = {str(process.pid) for process in worker.children(recursive=True)}
            return fits.exists() and pids & set(fits.read_text().split())

        sweep = start("run", "-m", *OWN_MODELS, *moody, "engine=ray", "output_dir=moody")
        wait_for(worker_is_fitting)
        kill_tree(worker.pid)
        assert (status := finish(sweep))[0] == 0, status[1]
        assert [run.info.status for run in mlflow_runs(server)] == ["FINISHED"] * 5

    monkeypatch.setenv("MIBENCH_CACHE", str(tmp_path / "local"))
    for folder, overrides in {"heads": heads, "moody": [*moody, "model.pause=0"]}.items():
        for run in mibench.sweep(*overrides, *QUIET, config_dir=OWN_MODELS[1]).runs:
            assert mibench.load_run(Path(folder, run.path.name)).predictions.equals(run.predictions)
