"""Comparisons and set-up that the tests of every release's fixtures share."""

import json
import re
import shutil
import sqlite3
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

from tests.support import mlflow_runs

# Another processor rounds float32 otherwise. A network's training magnifies that; a prediction hardly does.
PREDICTED, TRAINED = 1e-5, 5e-3
LOCAL_PATH = re.compile(rb"(?<![\w./+])/(tmp|home|root|work|Users|var)/|[A-Z]:\\\\")


def unpack(stored, folder):
    """Copy a release's fixtures, and make their MLflow store a database that knows its new place."""
    shutil.copytree(stored, folder, dirs_exist_ok=True)
    for path in [folder / "mlflow.sql", *folder.rglob("mlflow.json")]:
        path.write_text(path.read_text().replace("/FIXTURES", str(folder)))
    with closing(sqlite3.connect(folder / "mlflow.db")) as database:
        database.executescript((folder / "mlflow.sql").read_text())


def logged(kind="run"):
    """The parameters, metrics and tags of each MLflow run of this kind, by its mibench id."""
    runs = {run.data.tags["mibench.id"]: run.data for run in mlflow_runs(kind=kind)}
    return {name: {"params": data.params, "metrics": data.metrics, "tags": data.tags} for name, data in runs.items()}


def read_json(path):
    return json.loads(Path(path).read_text())


def assert_holds(new, old, tolerance=1e-9, where="", ignore=()):
    """Everything in `old` is in `new`, which may have more keys."""
    if isinstance(old, dict):
        for key in old.keys() - set(ignore):
            assert_holds(new[key], old[key], tolerance, f"{where}/{key}", ignore)
    elif isinstance(old, list):
        assert len(new) == len(old), where
        for index, pair in enumerate(zip(new, old, strict=True)):
            assert_holds(*pair, tolerance, f"{where}/{index}", ignore)
    else:
        assert new == (pytest.approx(old, abs=tolerance) if isinstance(old, float) else old), where


def figures_in(path, *, intervals=True):
    """Count the pictures and numbers of a page or table. Its wording may change."""
    text = re.sub(r"(?s)<style.*?</style>|<footer.*?</footer>|base64,[^>]*", "", Path(path).read_text())
    if not intervals:
        text = re.sub(r"0\.\d{3}-[01]\.\d{3}|interval [\d.]+% to [\d.]+%", "", text)
    return Counter(re.findall(r"<img|\d+\.\d+", text))
