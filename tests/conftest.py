import copy
import functools
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from cachetools import LRUCache
from hypothesis import settings

from mibench.core.threads import tune_process

os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
os.environ["MLFLOW_MODEL_CATALOG_URI"] = ""
os.environ["MOABB_DOWNLOAD_PROVIDER"] = "upstream"  # MOABB otherwise asks a mirror first, even for files at hand
os.environ["RAY_USAGE_STATS_ENABLED"] = "0"
os.environ.setdefault("OMP_NUM_THREADS", "1")
tune_process()

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def _loopback_only(event, arguments):
    if event == "socket.getaddrinfo" and arguments[0] not in ("127.0.0.1", "localhost", "::1", None):
        raise OSError(f"tests talk to loopback only, not to {arguments[0]}")


sys.addaudithook(_loopback_only)

_REAL_DATA = os.environ.get("MIBENCH_TEST_DATA") and Path(os.environ["MIBENCH_TEST_DATA"]).absolute()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"real_data", "browser"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def real_data():
    if not _REAL_DATA:
        if os.environ.get("CI"):
            pytest.fail("CI must set MIBENCH_TEST_DATA: real-data tests never skip there.")
        pytest.skip("set MIBENCH_TEST_DATA to the real recordings")
    return _REAL_DATA


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """Each test works in its own folder, with its own cache, and cannot reach the user's stores."""
    monkeypatch.setattr(sys, "path", list(sys.path))  # a run adds its config folder
    if torch := sys.modules.get("torch"):
        torch.manual_seed(0)
    monkeypatch.setenv("MIBENCH_CACHE", str(tmp_path / ".cache"))
    monkeypatch.setenv("MNE_DATA", str(tmp_path))
    monkeypatch.setenv("_MNE_FAKE_HOME_DIR", str(tmp_path))
    for name in ("MLFLOW_TRACKING_URI", "MLFLOW_EXPERIMENT_NAME", "MNE_DATASETS_EEGBCI_PATH"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def simulated_so_far():
    return LRUCache(2**29, getsizeof=lambda recording: recording.signals.nbytes)


@pytest.fixture(autouse=True)
def simulate_once(simulated_so_far, monkeypatch):
    """Give a test its own copy of a recording that was simulated before with the same settings.

    The tests of the simulator itself override this fixture. They show that a subject does not depend on `subjects`.
    """
    from mibench.data.simulated import Simulated

    simulate = Simulated._record

    def record(dataset, subject, session):
        key = repr([type(dataset), vars(dataset) | {"subjects": subject}, session])
        if (recording := simulated_so_far.get(key)) is None:
            recording = simulate(dataset, subject, session)
            with suppress(ValueError):  # It is larger than the whole cache.
                simulated_so_far[key] = recording
        return copy.deepcopy(recording)

    monkeypatch.setattr(Simulated, "_record", record)


@pytest.fixture
def cli(capsys):
    """Call a command in this process; returns its exit status and all that it printed."""
    from mibench.cli.main import main

    def call(*arguments):
        status = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        return status, printed.out + printed.err

    return call


@pytest.fixture(scope="session")
def empty_database(tmp_path_factory):
    from mibench.tracking import store

    path = tmp_path_factory.mktemp("store") / "mlflow.db"
    store.open_client(store.sqlite_uri(path))
    return path


@pytest.fixture
def ready_store(empty_database, tmp_path):
    """An embedded store with its schema in place, which saves the seconds that MLflow's migrations take."""
    shutil.copy(empty_database, tmp_path / "mlflow.db")


@pytest.fixture(scope="session")
def trained(tmp_path_factory):
    """A model for some overrides, trained once."""
    import mibench
    from tests.deployment.people import TRAINING

    @functools.cache
    def train(*overrides):
        return mibench.train(*TRAINING, *overrides, f"output_dir={tmp_path_factory.mktemp('model')}")

    return train


@pytest.fixture
def bci(trained):
    return trained("experiment=bci")


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on PATH")
    flags = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-sync"]
    flags += ["--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=flags)
