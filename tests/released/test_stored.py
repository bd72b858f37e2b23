"""The second promise: what a release stored opens whole, and its configurations give the same results again.

`v1/` was written by release 569c124, through `write_fixtures.py`. All its data is simulated.
"""

import json
import os
import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import mibench
from tests.released import checks
from tests.released.answers import answers
from tests.released.checks import (
    LOCAL_PATH,
    PREDICTED,
    SECOND_P,
    TRAINED,
    assert_holds,
    in_format_2,
    logged,
    read_json,
    unpack,
)
from tests.support import mlflow_runs

STORED, OWN = Path(__file__).parent / "v1", Path(__file__).parent / "own"
ANSWERS = json.loads((STORED / "answers.json").read_text())
JOBS = ["sweep/0-n_filters=2", "sweep/1-n_filters=4", "sweep/2-n_filters=6"]


@pytest.fixture
def copied(tmp_path):
    """The fixtures in the working folder, as the user who made them would find them."""
    unpack(STORED, tmp_path)


def figures_in(path, without=()):
    """The intervals are left out: these are of three subjects, whose own scores are now shown in their place."""
    return checks.figures_in(path, intervals=False, without=without)


def test_the_fixtures_hold_no_local_path():
    files = [path for path in STORED.rglob("*") if path.is_file()]
    assert len(files) > 150
    assert not [path for path in files if LOCAL_PATH.search(path.read_bytes())]


@pytest.mark.parametrize("name", ["run", *JOBS])
def test_a_run_opens_whole(name):
    run = mibench.load_run(STORED / name)
    assert_holds(run.result, read_json(STORED / name / "result.json"))
    assert_holds(run.config, yaml.safe_load((STORED / name / "config.yaml").read_text()))
    table = pd.read_csv(STORED / name / "predictions.csv", dtype=dict.fromkeys(("subject", "session", "run"), str))
    pd.testing.assert_frame_equal(run.predictions, table)


@pytest.mark.parametrize("name", ["run", "sweep", "audit"])
def test_a_page_is_written_again_with_all_its_figures(cli, name):
    assert cli("report", STORED / name, "output_dir=sent")[0] == 0
    assert figures_in("sent/report.html") >= figures_in(STORED / name / "report.html") > Counter(["<img"])


def test_a_comparison_is_made_again_in_its_own_folder(cli, copied):
    assert cli("compare", "run", "sweep", "output_dir=comparison")[0] == 0
    assert_holds(read_json("comparison/compare.json"), read_json(STORED / "comparison/compare.json"))
    for name in ("compare.md", "compare.tex", "report.html"):
        assert (
            figures_in(f"comparison/{name}") >= figures_in(STORED / "comparison" / name, without=[SECOND_P]) > Counter()
        )


def test_the_mlflow_store_is_read_and_added_to(cli, copied):
    assert cli("upload", "run", "sweep")[1].count("already there") == 4
    for folder in ("run", "sweep"):
        shutil.rmtree(folder)
    assert cli("compare", "mlflow.experiment=mibench", "output_dir=out")[0] == 0
    assert_holds(read_json("out/compare.json"), read_json(STORED / "comparison/compare.json"), ignore=["command"])
    assert cli("run", "--config-path", STORED / JOBS[0])[0] == 0
    assert [run.info.status for run in mlflow_runs()] == ["FINISHED"] * 5


def test_stored_runs_are_logged_as_the_release_logged_them(cli, copied, monkeypatch):
    import mlflow

    released = in_format_2(logged())
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"sqlite:///{Path(shutil.copy('mlflow.db', 'other.db')).absolute()}")
    for run in mlflow_runs():
        mlflow.MlflowClient(os.environ["MLFLOW_TRACKING_URI"]).delete_run(run.info.run_id)
    assert cli("upload", "run", "sweep")[1].count("uploaded") == len(released) == 4
    assert_holds(logged(), released, ignore=["mlflow.parentRunId", "mlflow.note.content"])


def test_a_logged_model_opens_in_mibench_and_in_mlflow(copied):
    import mlflow

    (folder,) = Path("mlartifacts/models").iterdir()
    model = mibench.load_model(f"models:/{folder.name}")
    assert_holds(answers(model, STORED), ANSWERS["csp_lda"], PREDICTED)
    X = np.random.default_rng(0).standard_normal((2, 8, model.n_times), dtype=np.float32)
    served = mlflow.pyfunc.load_model(str(folder / "artifacts"))
    np.testing.assert_array_equal(served.predict(X), model.predict_proba(X))


@pytest.mark.parametrize("name", ANSWERS)
def test_a_saved_model_gives_its_probabilities(name, monkeypatch):
    monkeypatch.syspath_prepend(OWN)
    model = mibench.load_model(STORED / "models" / name, trust=name.startswith("own_"))
    assert_holds(answers(model, STORED), ANSWERS[name], PREDICTED)


@pytest.mark.slow
@pytest.mark.parametrize("name", ANSWERS)
def test_a_models_configuration_trains_it_again(cli, name):
    folder = STORED / "models" / name
    assert cli("train", "--config-path", folder, "--config-dir", OWN, "output_dir=again")[0] == 0
    assert_holds(answers(mibench.load_model("again", trust=True), STORED), ANSWERS[name], TRAINED)
    assert_holds(*(yaml.safe_load(Path(place, "config.yaml").read_text()) for place in ("again", folder)))


@pytest.mark.parametrize(("name", "tolerance"), [("run", TRAINED), (JOBS[0], PREDICTED)])
def test_a_runs_configuration_gives_its_predictions_again(cli, name, tolerance):
    assert cli("run", "--config-path", STORED / name, "mlflow.enabled=false", "output_dir=again")[0] == 0
    for table in (STORED / name).glob("*.csv"):
        again, stored = (
            pd.read_csv(path).drop(columns="predicted", errors="ignore") for path in (f"again/{table.name}", table)
        )
        pd.testing.assert_frame_equal(again[stored.columns], stored, atol=tolerance, rtol=0)
    assert read_json("again/result.json").keys() >= read_json(STORED / name / "result.json").keys()


def test_an_audits_configuration_gives_its_findings_again(cli):
    assert cli("audit", "--config-path", STORED / "audit", "output_dir=again")[0] == 0
    particular = ["name", "command", "time", "fingerprint", "versions", "trials_hash"]
    again, stored = read_json("again/audit.json"), read_json(STORED / "audit/audit.json")
    for key in ("verdict", "warnings"):  # later releases find more to say
        assert set(again.pop(key)) >= set(stored.pop(key))
    assert_holds(again, stored, PREDICTED, ignore=particular)
