"""Helpers for tests in several folders."""

import csv
import os
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import psutil

from mibench.audit.auditing import examine
from mibench.config.catalog import choices
from mibench.config.request import Request
from mibench.data.trials import Trials
from mibench.runs.design import judge_design, load_and_split
from mibench.runs.design import load as load_trials
from mibench.runs.engines.engine import Engine
from mibench.runs.jobs import Job

SMALL = ["dataset.subjects=1-5", "dataset.sessions=1", "dataset.trials=20", "dataset.n_chans=8"]
QUIET = ["jobs=1", "mlflow.enabled=false"]
QUICK = [*SMALL, *QUIET]
COMMAND = [sys.executable, "-m", "mibench"]
# Permissions bind root only once it gives up the right to override them.
AS_USER = ["setpriv", "--bounding-set=-dac_override"] if os.name == "posix" and os.geteuid() == 0 else []
OWN_MODELS = ["--config-dir", str(Path(__file__).parent / "own_conf")]
# A network of 4 epochs and 2 folds, which waits before an epoch for as long as a file such as `hold3` exists.
HELD = [*OWN_MODELS, *SMALL, "model=power", "protocol.folds=2", "trainer.max_epochs=4", "trainer.patience=null"]
HELD += ["callbacks.hold._target_=own_parts.Hold"]
OWN_METHOD = Path(__file__).parents[1] / "docs/examples/own-method"
# braindecode's networks are tested in a process of their own, in tests/models/networks/test_braindecode.py.
RIEMANN_MODELS = ["augmented_covariance", "fgmdm", "mdm"]  # These are tested in tests/real/test_built_in_steps.py.
BUILT_IN_MODELS = [name for name in choices("model") if name not in ("braindecode", *RIEMANN_MODELS)]


def pool(*members):
    return ["dataset=pool", f"dataset.members=[{','.join(map(repr, members))}]"]


def simulated(seed=1, *overrides):
    """Return a small member of a pool. Members with different seeds have different people."""
    settings = [f"seed={seed}", "subjects=1-3", "sessions=1", "trials=12", "n_chans=8", *overrides]
    return " ".join(["simulated", *(f"dataset.{text}" for text in settings)])


def job_of(*overrides, config_dir=None):
    return Job.of(Request(overrides, config_dir))


def design_of(*overrides):
    return load_and_split(job_of(*overrides))


def judgement_of(*overrides):
    return judge_design(design_of(*overrides))


def audit_of(job):
    with Engine([job.config]) as engine:
        return examine(load_and_split(job), engine)[0]


def load(*overrides):
    """Return a configuration and its trials."""
    job = job_of(*overrides)
    return job.config, load_trials(job)


def noise_trials(subjects=4, sessions=2, per_session=12, n_classes=2, shape=(3, 16), seed=0):
    rng, count = np.random.default_rng(seed), subjects * sessions * per_session
    return Trials(
        rng.standard_normal((count, *shape)),
        np.concatenate([rng.permutation(per_session) % n_classes for _ in range(subjects * sessions)]),
        sfreq=160,
        ch_names=["C3", "Cz", "C4", "P3", "P4", "O1", "O2", "Oz"][: shape[0]],
        classes=list("abcd"[:n_classes]),
        subject=np.arange(count) // (sessions * per_session) + 1,
        session=np.arange(count) // per_session % sessions + 1,
    )


def read_rows(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def assert_shows_moodys_fault(traceback):
    """The file must lead to the line of `own_models.py` that raised."""
    text = Path(traceback).read_text()
    assert 'own_models.py", line' in text
    assert 'raise ZeroDivisionError("on request")' in text


def start(*arguments, **options):
    """The real command, in a process group of its own."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.Popen([*COMMAND, *arguments], start_new_session=True, **pipes | options)


def finish(process):
    output, _ = process.communicate(timeout=400)
    return process.returncode, output


def wait_for(condition, seconds=200):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def kill_tree(pid):
    with suppress(psutil.Error):
        for process in [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]:
            with suppress(psutil.Error):
                process.kill()


def answers(address):
    with suppress(OSError), urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address, timeout=2):
        return True
    return False


@contextmanager
def mlflow_server(folder, port=None):
    port = port or free_port()
    arguments = ["--host", "127.0.0.1", "--port", str(port), "--workers", "1"]
    arguments += ["--backend-store-uri", f"sqlite:///{folder}/server.db"]
    server = subprocess.Popen(
        [sys.executable, "-m", "mlflow", "server", *arguments, "--artifacts-destination", f"{folder}/artifacts"],
        env=os.environ | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    try:
        wait_for(lambda: answers(f"http://127.0.0.1:{port}/health"))
        yield f"http://127.0.0.1:{port}"
    finally:
        kill_tree(server.pid)
        server.wait()


def mlflow_runs(uri=None, kind="run"):
    from mibench.tracking import store

    client = store.open_client(uri or store.tracking_uri())
    experiments = [experiment.experiment_id for experiment in client.search_experiments()]
    return client.search_runs(experiments, f"tags.`mibench.kind` = '{kind}'")


def artifacts_of(run, uri=None):
    from mibench.tracking import store

    return {one.path for one in store.open_client(uri or store.tracking_uri()).list_artifacts(run.info.run_id)}


def curve_of(run, name="curves/train_loss_fold1", uri=None):
    """Return the points of a metric as (step, value), in the order of their steps."""
    from mibench.tracking import store

    points = store.open_client(uri or store.tracking_uri()).get_metric_history(run.info.run_id, name)
    return sorted((point.step, point.value) for point in points)
