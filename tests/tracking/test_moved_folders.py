"""A working folder that is moved, copied or sent keeps its MLflow store whole."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import mibench
from mibench.tracking import store
from tests.released.checks import unpack
from tests.support import SMALL, artifacts_of, mlflow_runs

RUN = ["run", *SMALL, "jobs=1", "model=csp_lda"]
RELEASED = Path(__file__).parents[1] / "released"


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def before(tmp_path, empty_database, monkeypatch):
    (folder := tmp_path / "Zoë's 100% study").mkdir()
    shutil.copy(empty_database, folder / "mlflow.db")
    monkeypatch.chdir(folder)
    return folder


@pytest.mark.parametrize("transfer", [shutil.move, shutil.copytree])
def test_runs_keep_their_artifacts_and_nothing_goes_to_the_old_place(cli, before, tmp_path, monkeypatch, transfer):
    cli(*RUN)
    cli(*RUN, "-m", "seed=2,3")
    monkeypatch.chdir(transfer(before, after := tmp_path / "after #2"))
    left_behind = files_in(before)
    assert f"{after}/mlflow.db" in cli(*RUN)[1]
    cli(*RUN, "-m", "seed=2,3")
    cli(*RUN, "seed=1")
    assert (files_in(before), before.exists()) == (left_behind, bool(left_behind))
    shutil.rmtree(before, ignore_errors=True)
    assert (len(mlflow_runs()), len(mlflow_runs(kind="sweep"))) == (4, 1)
    for run in mlflow_runs():
        assert "predictions.csv" in artifacts_of(run)
        assert Path(run.data.tags["mibench.folder"]).is_relative_to(after)
    shutil.rmtree("runs")
    assert cli("compare", "mlflow.experiment=mibench")[0] == 0


@pytest.mark.parametrize("release", ["v1", "131dca8"])
@pytest.mark.parametrize("old_place", ["/FIXTURES", "/C:/Users/someone/my%20study"])
def test_a_folder_that_a_release_wrote_elsewhere_is_whole(cli, tmp_path, release, old_place):
    unpack(RELEASED / release, tmp_path, old_place)
    (model,) = Path("mlartifacts/models").iterdir()
    assert mibench.load_model(f"models:/{model.name}").classes
    runs = mlflow_runs()
    assert all("predictions.csv" in artifacts_of(run) for run in runs)
    assert "uploaded" not in cli("upload", "sweep")[1]
    assert len(mlflow_runs()) == len(runs) > 3
    shutil.rmtree("sweep")
    assert cli("compare", "mlflow.experiment=mibench", "output_dir=out")[0] == 0


def test_artifacts_that_a_release_wrote_to_the_old_place_are_still_found(cli, before, tmp_path, monkeypatch):
    cli(*RUN, "-m", "seed=1,2")
    stayed = mlflow_runs()[0].info.run_id
    monkeypatch.chdir(shutil.move(before, tmp_path / "after"))
    shutil.move(f"mlartifacts/{stayed}", before / "mlartifacts" / stayed)
    assert all("predictions.csv" in artifacts_of(run) for run in mlflow_runs())


def test_artifacts_that_the_user_keeps_elsewhere_stay_there(cli, before, tmp_path, monkeypatch):
    share = (tmp_path / "share/mlartifacts").as_uri()
    store.open_client(store.tracking_uri()).create_experiment("shared", share)
    cli(*RUN, "mlflow.experiment=shared")
    cli(*RUN, "seed=1")
    monkeypatch.chdir(shutil.move(before, tmp_path / "after"))
    shutil.move(tmp_path / "share", tmp_path / "unmounted")
    client = store.open_client(store.tracking_uri())
    assert client.get_experiment_by_name("shared").artifact_location == share
    assert client.get_experiment_by_name("mibench").artifact_location == Path("mlartifacts").absolute().as_uri()


def test_a_store_that_has_not_moved_is_not_rewritten(cli, before, tmp_path, monkeypatch):
    cli(*RUN)
    (tmp_path / "link").symlink_to(before)
    with closing(sqlite3.connect("mlflow.db")) as database:
        dump = list(database.iterdump())
        store.open_client(store.sqlite_uri(tmp_path / "link/mlflow.db"))
        assert list(database.iterdump()) == dump
