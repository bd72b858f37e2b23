import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
os.environ["RAY_USAGE_STATS_ENABLED"] = "0"
os.environ.setdefault("OMP_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

_REAL_DATA = os.environ.get("MIBENCH_TEST_DATA") and Path(os.environ["MIBENCH_TEST_DATA"]).absolute()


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
    monkeypatch.setenv("MIBENCH_CACHE", str(tmp_path / ".cache"))
    monkeypatch.setenv("MNE_DATA", str(tmp_path))
    monkeypatch.setenv("_MNE_FAKE_HOME_DIR", str(tmp_path))
    for name in ("MLFLOW_TRACKING_URI", "MLFLOW_EXPERIMENT_NAME", "MNE_DATASETS_EEGBCI_PATH"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.chdir(tmp_path)
