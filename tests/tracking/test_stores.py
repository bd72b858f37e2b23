"""Tests of unusual MLflow stores: of another version, with a deleted experiment, on a network share, in a folder."""

import re
import shlex
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path, PureWindowsPath

import pytest

from mibench.tracking import store
from tests.support import AS_USER, COMMAND, SMALL, mlflow_runs

RUN = ["run", *SMALL, "jobs=1", "model=csp_lda"]


def test_a_deleted_experiment_stays_deleted_with_its_runs(cli, ready_store):
    cli(*RUN, "seed=1")
    client, (deleted,) = store.open_client(store.tracking_uri()), mlflow_runs()
    client.delete_experiment(deleted.info.experiment_id)
    for seed in (2, 3):
        assert "'mibench' was deleted, so this went to 'mibench (2)'" in cli(*RUN, f"seed={seed}")[1]
    assert client.get_run(deleted.info.run_id).info.lifecycle_stage == "deleted"
    assert sorted(run.data.params["seed"] for run in mlflow_runs()) == ["2", "3"]
    status, shown = cli("compare", "mlflow.experiment=mibench")
    assert (status, "seed=1" in shown) == (0, False)


@pytest.mark.parametrize("uri", ["./mlruns", "file:///tmp/mlruns", "C:\\lab\\mlruns", "mlflow.db"])
def test_a_folder_as_the_store_is_refused_with_the_fix_and_loses_no_run(cli, uri, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", uri)
    outcomes = [cli(*RUN, "output_dir=out"), cli("upload", "out"), cli("ui")]
    assert [status for status, _ in outcomes] == [0, 2, 2]
    assert all("sqlite:///mlflow.db" in shown and "when it is up" not in shown for _, shown in outcomes)
    assert Path("out/report.html").exists()


@pytest.mark.parametrize("command", [["upload", "out"], ["compare", "mlflow.experiment=mibench"]])
def test_a_read_only_working_folder_gets_advice_that_helps(cli, ready_store, command):
    cli(*RUN, "output_dir=out", "mlflow.enabled=false")
    Path().chmod(0o555)
    done = subprocess.run([*AS_USER, *COMMAND, *command], capture_output=True, text=True)
    Path().chmod(0o755)
    assert (done.returncode, "Copy it to where you can write" in done.stderr) == (2, True), done.stderr


def test_a_folder_store_works_for_whoever_tells_mlflow_to_allow_it(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", str(tmp_path / "mlruns"))
    monkeypatch.setenv("MLFLOW_ALLOW_FILE_STORE", "true")
    cli(*RUN)
    assert len(mlflow_runs()) == 1


def test_a_run_is_uploaded_once_to_a_store_whose_path_starts_with_two_slashes(cli, ready_store, monkeypatch, tmp_path):
    """A Windows UNC path reaches SQLite in this form, and Linux accepts such a path too."""
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"sqlite:////{tmp_path}/mlflow.db")
    for _ in range(2):
        cli(*RUN)
    assert len(mlflow_runs()) == 1


@pytest.mark.parametrize(
    ("path", "uri"),
    [(r"\\lab\eeg\mlflow.db", "file:////lab/eeg/mlflow.db"), (r"C:\a #1\mlflow.db", "file:///C:/a%20%231/mlflow.db")],
)
def test_a_windows_path_is_a_uri_with_no_host(path, uri):
    assert store._read_only_uri(PureWindowsPath(path)) == f"{uri}?mode=ro"
    with pytest.raises(sqlite3.OperationalError, match="unable to open"):  # It must not be "invalid uri authority".
        sqlite3.connect(f"{uri}?mode=ro", uri=True)


def write_store_of_mlflow_2_15():
    import sqlalchemy
    from alembic import command
    from mlflow.store.db.utils import _get_alembic_config
    from mlflow.store.tracking.dbmodels.initial_models import Base

    engine, config = sqlalchemy.create_engine(store.tracking_uri()), _get_alembic_config(store.tracking_uri())
    Base.metadata.create_all(engine)
    with engine.begin() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "4465047574b1")
    engine.dispose()


def test_an_older_store_is_left_as_it_is_and_the_advice_works(cli, monkeypatch):
    write_store_of_mlflow_2_15()
    content = Path("mlflow.db").read_bytes()
    status, shown = cli(*RUN, "output_dir=out")
    assert (status, "older MLflow" in shown, "mibench upload out" in shown) == (0, True, True), shown
    for command in (["upload", "out"], ["ui"], ["compare", "mlflow.experiment=mibench"], ["export", "models:/m-1"]):
        status, shown = cli(*command)
        assert (status, "older MLflow" in shown) == (2, True), shown
    assert Path("mlflow.db").read_bytes() == content

    with monkeypatch.context() as patch:
        patch.setenv("MLFLOW_TRACKING_URI", re.search(r"MLFLOW_TRACKING_URI=(\S+)", shown)[1])
        assert "uploaded" in cli("upload", "out")[1]
    subprocess.run([sys.executable, "-m", *shlex.split(shown.partition("then run: ")[2])], check=True)
    assert "uploaded" in cli("upload", "out")[1]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("UPDATE alembic_version SET version_num = 'ffffffffffff'", "newer MLflow"),
        ("DROP TABLE alembic_version", "not an MLflow store"),
        (None, "is damaged"),
    ],
)
def test_any_other_file_in_the_stores_place_is_left_as_it_is(cli, ready_store, change, words):
    if change:
        with closing(sqlite3.connect("mlflow.db")) as database, database:
            database.execute(change)
    else:
        Path("mlflow.db").write_text("This is not a database. " * 20)
    content = Path("mlflow.db").read_bytes()
    status, shown = cli(*RUN)
    assert (status, words in shown, Path("mlflow.db").read_bytes() == content) == (0, True, True), shown
