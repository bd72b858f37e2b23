"""A real two-node Ray cluster and a real MLflow server, all on loopback."""

import itertools
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

import mibench
from tests.support import (
    OWN_METHOD,
    OWN_MODELS,
    QUIET,
    SMALL,
    assert_shows_moodys_fault,
    finish,
    kill_tree,
    mlflow_runs,
    mlflow_server,
    start,
    wait_for,
)

pytestmark = pytest.mark.slow

GPUS_GIVEN = """
import ray
from mibench.runs.engines.ray_cluster import on_ray
print(*(bool(ids) for wants in (False, True) for _, ids in on_ray([ray.get_gpu_ids], 1, wants)))"""


@contextmanager
def two_nodes():
    """Yields the cluster's address, and a function that lists each node's processes."""
    from ray.cluster_utils import Cluster

    node = {"num_cpus": 1, "node_ip_address": "127.0.0.1", "object_store_memory": 80_000_000}
    cluster = Cluster(initialize_head=True, head_node_args=node | {"include_dashboard": False})
    try:
        nodes = cluster.head_node, cluster.add_node(**node, num_gpus=1)

        def processes(index):
            found = []
            for info in itertools.chain(*nodes[index].all_processes.values()):
                with suppress(psutil.NoSuchProcess):
                    found += [parent := psutil.Process(info.process.pid), *parent.children(recursive=True)]
            return found

        yield cluster.address, processes
    finally:
        cluster.shutdown()


def test_a_sweep_survives_the_death_of_a_node(tmp_path, monkeypatch):
    # Ray stays on 127.0.0.1 with the first setting. Finding the file keeps it from probing cloud metadata addresses.
    monkeypatch.setenv("RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER", "0")
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "ray_bootstrap_config.yaml").write_text("max_workers: 1\n")
    monkeypatch.setenv("RAY_health_check_period_ms", "500")
    monkeypatch.setenv("FITS_LOG", str(fits := tmp_path / "fits"))
    moody = [*SMALL, "model=moody", "model.pause=0.5", "model.gain=1,2"]
    heads = [*SMALL, "trainer.max_epochs=2", "protocol.folds=2", "model.neurons=20,30,40"]
    method = ["--config-dir", str(OWN_METHOD), *SMALL, "experiment=adversarial", "trainer.max_epochs=150"]
    method += [
        "protocol.folds=2",
        "trainer.patience=null",
        "trainer.batch_size=8",
        "keep_models=true",
        "mlflow.enabled=false",
    ]

    with (
        mlflow_server(tmp_path) as server,
        two_nodes() as (address, processes),
    ):
        monkeypatch.setenv("RAY_ADDRESS", address)
        monkeypatch.setenv("MLFLOW_TRACKING_URI", server)
        sweep = start("run", "-m", *heads, "engine=ray", "output_dir=heads")
        weights_written = set()

        def watch():
            weights_written.update(path.stat().st_ino for path in tmp_path.glob(".cache/*/network/*.npz"))
            return sweep.poll() is not None

        wait_for(watch, 400)
        assert (status := finish(sweep))[0] == 0, status[1]
        assert len(weights_written) == 2

        addresses = set()
        for process in processes(0) + processes(1):
            with suppress(psutil.NoSuchProcess):  # idle workers come and go
                addresses |= {socket.laddr.ip.removeprefix("::ffff:") for socket in process.net_connections()}
        assert addresses - {"::1"} == {"127.0.0.1"}

        failing = [*OWN_MODELS, *SMALL, "model=moody", "model.mood=raise", "mlflow.enabled=false"]
        assert finish(start("run", *failing, "engine=ray", "output_dir=failed"))[0] == 1
        assert_shows_moodys_fault("failed/traceback.txt")
        # Only the stored copy of the module is mended, so the run passes only if the workers import that.
        stored = Path("failed/code/own_models.py")
        stored.write_text(stored.read_text().replace('== "raise"', '== "never"'))
        status = finish(start("run", "--config-path", "failed", "--trust", "output_dir=mended"))
        assert status[0] == 0, status[1]
        assert mibench.load_run("mended").config["engine"] == "ray"
        fits.unlink()
        assert (status := finish(start("run", *method, "engine=ray", "output_dir=method")))[0] == 0, status[1]
        assert "Fold " in status[1]  # The workers' epochs reach the command.
        given = subprocess.run([sys.executable, "-c", GPUS_GIVEN], capture_output=True, text=True, check=True)
        assert given.stdout.split()[-2:] == ["False", "True"]

        def worker_is_fitting():
            pids = {str(process.pid) for process in processes(1)}
            return fits.exists() and pids & set(fits.read_text().split())

        sweep = start("run", "-m", *OWN_MODELS, *moody, "engine=ray", "output_dir=moody")
        wait_for(worker_is_fitting)
        for process in processes(1):
            kill_tree(process.pid)
        assert (status := finish(sweep))[0] == 0, status[1]
        assert [run.info.status for run in mlflow_runs(server)] == ["FINISHED"] * 5

    monkeypatch.setenv("MIBENCH_CACHE", str(tmp_path / "local"))
    local = mibench.run(*method[2:], "jobs=1", config_dir=OWN_METHOD)
    assert mibench.load_run("method").predictions.equals(local.predictions)
    files = [{path.relative_to(run) for path in run.glob("folds/**/*.*")} for run in (Path("method"), local.path)]
    assert (
        files[0] == files[1] > {Path("folds/2/model/state.npz"), Path("folds/2/lightning_logs/version_0/metrics.csv")}
    )
    for folder, overrides in {"heads": heads, "moody": [*moody, "model.pause=0"]}.items():
        for run in mibench.sweep(*overrides, *QUIET, config_dir=OWN_MODELS[1]).runs:
            assert mibench.load_run(Path(folder, run.path.name)).predictions.equals(run.predictions)
