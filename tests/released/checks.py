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
# A page gave a pair of models a second p, in the last of the seven columns of its table of pairs.
SECOND_P = r"(?<=<td>\d\.\d{3}</td>)<td>\d\.\d{3}</td></tr>"
LOCAL_PATH = re.compile(rb"(?<![\w./+])/(tmp|home|root|work|Users|var)/|[A-Z]:\\\\")


def unpack(stored, folder, written_in=None):
    """Copy a release's fixtures to `folder`, with an MLflow store that was written there or in `written_in`."""
    shutil.copytree(stored, folder, dirs_exist_ok=True)
    for path in [folder / "mlflow.sql", *folder.rglob("mlflow.json")]:
        path.write_text(path.read_text().replace("/FIXTURES", written_in or str(folder)))
    with closing(sqlite3.connect(folder / "mlflow.db")) as database:
        database.executescript((folder / "mlflow.sql").read_text())


def logged(kind="run"):
    """The parameters, metrics and tags of each MLflow run of this kind, by its mibench id."""
    runs = {run.data.tags["mibench.id"]: run.data for run in mlflow_runs(kind=kind)}
    return {name: {"params": data.params, "metrics": data.metrics, "tags": data.tags} for name, data in runs.items()}


def in_format_2(runs):
    """Return what `logged` must give for runs that a release logged in format 1, once they are uploaded anew."""
    for run in runs.values():
        metrics, tags = run["metrics"], run["tags"]
        # These two held the last fold's and the last subject's accuracy. Each now has a metric of its own.
        dropped = ["by_fold/accuracy", "by_subject/accuracy"]
        if _has_few_subjects(tags["mibench.folder"]):
            dropped += [name for name in metrics if name.endswith(("accuracy_low", "accuracy_high"))]
            if tags.get("caveats", "not judged") != "not judged":
                tags["caveats"] = f"{tags['caveats']}, few_subjects".removeprefix("none, ")
        run["metrics"] = {
            name: round(value, 4) if abs(value) >= 0.1 else float(f"{value:.4g}")
            for name, value in metrics.items()
            if name not in dropped
        }
        tags["mibench.format_version"] = "2"
    return runs


def _has_few_subjects(folder):
    record = next(path for name in ("result", "audit", "sweep") if (path := Path(folder, f"{name}.json")).exists())
    content = read_json(record)
    return content.get("n_subjects", len((content.get("selected") or {}).get("subjects", []))) in (2, 3)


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


def figures_in(path, *, intervals=True, without=()):
    """Count the pictures and numbers of a page or table. Its wording may change.

    `without` has patterns for what a release showed wrongly.
    """
    text = re.sub(r"(?s)<style.*?</style>|<footer.*?</footer>|base64,[^>]*", "", Path(path).read_text())
    for pattern in without:
        text = re.sub(pattern, "", text)
    if not intervals:
        text = re.sub(r"0\.\d{3}-[01]\.\d{3}|interval [\d.]+% to [\d.]+%", "", text)
    return Counter(re.findall(r"<img|\d+\.\d+", text))
