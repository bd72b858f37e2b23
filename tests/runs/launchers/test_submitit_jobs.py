"""submitit's launchers: its local executor, and a real Slurm."""

import os
import subprocess
from pathlib import Path

import psutil
import pytest

import mibench
from mibench.config.request import Request
from mibench.runs.launchers.hydra_plugins import _asks_for_gpu
from tests.runs.launchers import slurm_cluster
from tests.support import COMMAND, OWN_MODELS, QUICK, finish, kill_tree, read_rows, wait_for

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def slurm():
    if not slurm_cluster.is_possible():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"it needs root, and {slurm_cluster.PROGRAMS}")
    with slurm_cluster.slurm_cluster() as inside:
        yield inside


@pytest.fixture(params=["local", "slurm"])
def launch(request, tmp_path, monkeypatch):
    monkeypatch.setenv("FITS_LOG", str(tmp_path / "fits"))
    inside, started = request.getfixturevalue("slurm") if request.param == "slurm" else [], []
    sweep = [
        "run",
        "-m",
        *OWN_MODELS,
        *QUICK,
        "model=moody",
        f"hydra/launcher=submitit_{request.param}",
        "output_dir=s",
    ]

    def start(*overrides):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        started.append(subprocess.Popen([*inside, *COMMAND, *sweep, *overrides], **pipes))
        return started[-1]

    yield start
    for process in started:
        kill_tree(process.pid)


def fitting(count):
    """The processes of the first so many fits."""
    wait_for(lambda: Path("fits").exists() and len(Path("fits").read_text().split()) >= count, 60)
    return [psutil.Process(int(pid)) for pid in Path("fits").read_text().split()[:count]]


def have_ended(processes):
    return not psutil.wait_procs([p for p in processes if p.is_running() and p.status() != "zombie"], 0)[1]


def test_a_dead_job_costs_no_other_and_a_sweep_may_exceed_an_array(launch, monkeypatch, tmp_path):
    status, output = finish(launch("model.mood=die,fine", "model.gain=1,2", "model.pause=0.5"))
    rows = read_rows("s/sweep.csv")
    assert len(rows) > slurm_cluster.ARRAY_LIMIT
    assert (status, [row["status"] for row in rows]) == (1, ["failed", "failed", "complete", "complete"]), output
    monkeypatch.setenv("MIBENCH_CACHE", str(tmp_path / "alone"))
    alone = mibench.run(*QUICK, "model=moody", config_dir=OWN_MODELS[1])
    assert mibench.load_run(next(Path("s").glob("2-*"))).predictions.equals(alone.predictions)


def test_slurm_runs_a_sweep_again_with_its_stored_code(cli, slurm):
    assert cli("run", "-m", *OWN_MODELS, *QUICK, "model=moody", "model.mood=raise,fine", "output_dir=s")[0] == 1
    stored = Path("s/code/own_models.py")
    stored.write_text(stored.read_text().replace('== "raise"', '== "never"'))
    again = ["run", "-m", "--config-path", "s", "--trust", "hydra/launcher=submitit_slurm", "output_dir=again"]
    done = subprocess.run([*slurm, *COMMAND, *again], capture_output=True, text=True)
    assert [row["status"] for row in read_rows("again/sweep.csv")] == ["complete"] * 2, done.stderr
    first, second = (mibench.load_run(next(Path(folder).glob("1-*"))) for folder in ("s", "again"))
    assert first.predictions.equals(second.predictions)


def test_no_job_outlives_an_interrupt_or_the_repeat_of_a_killed_command(launch):
    overrides = ["model.gain=1,2", "model.pause=600"]
    killed, orphans = launch(*overrides), fitting(2)
    killed.kill()
    killed.wait()
    assert not have_ended(orphans)
    repeat = launch(*overrides)
    wait_for(lambda: have_ended(orphans), 60)
    wait_for(lambda: len(Path("fits").read_text().split()) == 4, 60)
    jobs = [psutil.Process(int(pid)) for pid in Path("fits").read_text().split()[2:]]
    repeat.terminate()
    assert "interrupted" in finish(repeat)[1]
    wait_for(lambda: have_ended(jobs), 60)


@pytest.mark.parametrize(
    ("setting", "asks"),
    [
        ("hydra.launcher.gpus_per_node=1", True),
        ("hydra.launcher.gres=gpu:a100:1", True),
        ("+hydra.launcher.additional_parameters={gpus:2}", True),
        ("hydra.launcher.gpus_per_task=0", False),
        ("hydra.launcher.gpus_per_node=null", False),
        ("hydra.launcher.partition=gpus", False),
    ],
)
def test_a_slurm_job_trains_on_a_gpu_if_it_asks_for_one(setting, asks):
    shared = Request(["hydra/launcher=submitit_slurm", setting]).shared_by_jobs()
    assert _asks_for_gpu(shared.hydra["launcher"]) is asks
