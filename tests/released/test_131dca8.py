"""What release 131dca8 stored opens whole, and gives the answers that it gave then.

`131dca8/` was written by that release, through `write_131dca8.py`. All its data is simulated.
"""

import json
import lzma
import pickle
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from sklearn.base import clone

import mibench
from tests.released.answers_131dca8 import (
    CALIBRATED,
    LIVE,
    RECORDING,
    damped_answers,
    estimator_answers,
    fit,
    model_answers,
    plain,
)
from tests.released.checks import (
    LOCAL_PATH,
    PREDICTED,
    SECOND_P,
    TRAINED,
    assert_holds,
    figures_in,
    in_format_2,
    logged,
    read_json,
    unpack,
)
from tests.support import COMMAND, mlflow_runs

STORED, OWN = Path(__file__).parent / "131dca8", Path(__file__).parent / "own"
MODELS, ESTIMATORS = (read_json(STORED / "answers.json")[kind] for kind in ("models", "estimators"))
SWEEPS = ["curve", "datasets", "failed", "sweep"]
RUNS = ["blocks", "calibration", "leaky", "curve/0-trials=0", "failed/1-lr=0.01", "sweep/3-n_filters=4-seed=1"]
# The release told users to quote a choice among models, and gave a sweep a score for each of its seeds.
WRONG_ADVICE = {
    "datasets": [r'(?s)<div class="headline">.*?</div>', r"Choosing among 2 settings.*? points\."],
    "sweep": [r"With seed \d, choosing.*"],
}
COMPARED = ["calibration", "sweep", "datasets", "blocks", "leaky"]
# These differ from one command or release to the next, or are sentences, whose wording may change.
PARTICULAR = ["id", "name", "command", "time", "seconds", "fingerprint", "versions", "trials_hash"]
PARTICULAR += ["text", "notes", "warnings", "verdict", "error"]

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # they say that data and training are scant


@pytest.fixture
def copied(tmp_path):
    """Copy the fixtures to the working folder, where the user who made them would find them."""
    unpack(STORED, tmp_path)


def assert_same_tables(again, stored, tolerance, ignore=(), without=None):
    """Each table of the stored folder is in the new one, which may have more columns."""
    tables = [path for path in stored.glob("*.csv") if path.name != without]
    assert tables
    for table in tables:
        old = pd.read_csv(table).drop(columns=list(ignore), errors="ignore")
        pd.testing.assert_frame_equal(pd.read_csv(Path(again, table.name))[old.columns], old, atol=tolerance, rtol=0)


def assert_answers_as(model, name, tolerance):
    assert_holds(model_answers(model, STORED, streams="stream" in MODELS[name]), MODELS[name], tolerance)


def pickles_of(name):
    """Load the estimator as it was pickled straight after `fit`, and after a prediction."""
    with lzma.open(STORED / "estimators" / f"{name}.pickle.xz") as file:
        return pickle.load(file), pickle.load(file)


def test_the_fixtures_hold_no_local_path():
    def content(path):
        return lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()

    files = [path for path in STORED.rglob("*") if path.is_file()]
    assert len(files) > 300
    assert not [path for path in files if LOCAL_PATH.search(content(path))]


@pytest.mark.parametrize("name", MODELS)
def test_a_saved_model_answers_by_cue_and_chunk_by_chunk(name):
    model = mibench.load_model(STORED / "models" / name)
    assert_answers_as(model, name, PREDICTED)
    last = read_json(model.path / "model.json")["calibrations"][-1] if name in CALIBRATED else None
    assert_holds(plain(model.calibration), last)


@pytest.mark.slow
@pytest.mark.parametrize("name", CALIBRATED)
def test_a_saved_model_is_calibrated_as_the_release_calibrated_it(name):
    source, file = CALIBRATED[name]
    model = mibench.load_model(STORED / "models" / source).calibrate(STORED / file, output_dir="again")
    assert_answers_as(mibench.load_model(model.path), name, TRAINED)
    stored = read_json(STORED / "models" / name / "model.json")
    assert_holds(read_json("again/model.json"), stored, TRAINED, ignore=[*PARTICULAR, "state_sha256"])


@pytest.mark.parametrize(
    ("name", "subjects", "expected"),
    [("eegnet", "3-5", ["trained_on"]), ("eegnet", "4-6", []), ("eegnet_calibrated", "4-6", ["starting_weights"])],
)
def test_a_saved_model_gives_starting_weights_and_says_whom_they_have_seen(cli, name, subjects, expected):
    folder = STORED / "models" / name
    settings = [f"dataset.subjects={subjects}", f"trainer.init={folder}", "mlflow.enabled=false", "output_dir=out"]
    assert cli("run", "--config-path", folder, "protocol.folds=3", *settings)[0] == 0
    codes = [caveat["code"] for caveat in read_json("out/result.json")["caveats"]]
    assert [code for code in codes if code in ("trained_on", "starting_weights")] == expected


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(MODELS.keys() - {*CALIBRATED, "from_memory"}))
def test_a_models_configuration_trains_it_again(cli, name):
    folder = STORED / "models" / name
    assert cli("train", "--config-path", folder, "output_dir=again")[0] == 0
    assert_answers_as(mibench.load_model("again"), name, TRAINED)
    assert_holds(*(yaml.safe_load(Path(place, "config.yaml").read_text()) for place in ("again", folder)))
    assert read_json("again/model.json").keys() >= read_json(folder / "model.json").keys()


@pytest.mark.slow
def test_live_writes_the_lines_that_it_wrote(only_loopback):
    shutil.copy(STORED / RECORDING, RECORDING)
    live = [*only_loopback, *COMMAND, "live", STORED / "models/bci_calibrated", *LIVE]
    done = subprocess.run(live, capture_output=True, text=True, timeout=200)
    assert done.returncode == 0, done.stderr
    again, stored = (
        [json.loads(line) for line in text.splitlines()]
        for text in (done.stdout, (STORED / "decisions.jsonl").read_text())
    )
    assert_holds(again, stored, PREDICTED, ignore=["lag"])
    assert all(line["lag"] >= 0 for line in again)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_a_pickled_estimator_gives_its_probabilities(name, monkeypatch):
    monkeypatch.syspath_prepend(OWN)
    for estimator in pickles_of(name):
        assert_holds(estimator_answers(estimator, STORED), ESTIMATORS[name], PREDICTED)
    assert_holds(estimator_answers(pickle.loads(pickle.dumps(estimator)), STORED), ESTIMATORS[name], PREDICTED)


@pytest.mark.slow
def test_a_pickled_estimator_opens_in_a_process_that_has_not_imported_mibench():
    script = "import lzma, pickle, sys; print(*pickle.load(lzma.open(sys.argv[1])).classes_)"
    pickled = STORED / "estimators/bci_eegnet.pickle.xz"
    done = subprocess.run([sys.executable, "-c", script, pickled], capture_output=True, text=True)
    assert done.stdout.split() == ESTIMATORS["bci_eegnet"]["classes"], done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(ESTIMATORS.keys() - {"bandpower_mlp"}))  # That one has the next test.
def test_a_pickled_estimator_is_cloned_and_fitted_again(name, monkeypatch):
    monkeypatch.syspath_prepend(OWN)
    shutil.copytree(OWN, "own")
    estimator = clone(pickles_of(name)[1])
    assert not hasattr(estimator, "classes_")
    assert_holds(estimator_answers(fit(estimator, STORED), STORED), ESTIMATORS[name], TRAINED)


@pytest.mark.slow
def test_a_pickled_levenberg_marquardt_estimator_is_cloned_and_fitted_again():
    estimator = pickles_of("bandpower_mlp")[1]
    assert_holds(damped_answers(estimator, STORED), read_json(STORED / "damped_answers.json"), 1e-4)
    again = estimator_answers(fit(clone(estimator), STORED), STORED)
    for subject in ("known", "new"):
        assert np.array_equal(*(np.argmax(one[subject], axis=1) for one in (again, ESTIMATORS["bandpower_mlp"])))


def test_a_pickled_estimator_can_be_fitted_without_being_cloned():
    unfitted, other = pickle.loads((STORED / "unfitted.pickle").read_bytes()), pickles_of("fbcsp")[0]
    for estimator in (unfitted, other.set_params(overrides=unfitted.overrides)):
        assert type(estimator) is type(mibench.estimator())
        assert_holds(estimator_answers(fit(estimator, STORED), STORED), ESTIMATORS["csp_lda"], PREDICTED)


@pytest.mark.parametrize("name", RUNS)
def test_a_run_opens_whole(name):
    run, result = mibench.load_run(STORED / name), read_json(STORED / name / "result.json")
    assert_holds(run.result, result)
    assert_holds(run.metrics, result["metrics"])
    assert_holds(run.config, yaml.safe_load((STORED / name / "config.yaml").read_text()))
    table = pd.read_csv(STORED / name / "predictions.csv", dtype=dict.fromkeys(("subject", "session", "run"), str))
    pd.testing.assert_frame_equal(run.predictions, table)


def test_a_failed_run_says_why_it_failed():
    with pytest.raises(mibench.InputError, match="failed"):
        mibench.load_run(STORED / "failed/0-lr=1e-30")


@pytest.mark.parametrize("name", ["calibration", "blocks", "leaky", "audit", *SWEEPS])
def test_a_page_is_written_again_with_all_its_figures(cli, name):
    assert cli("report", STORED / name, "output_dir=sent")[0] == 0
    stored = figures_in(STORED / name / "report.html", without=WRONG_ADVICE.get(name, ()))
    assert figures_in("sent/report.html") >= stored > Counter(["<img"])


def test_a_comparison_is_made_again_in_its_own_folder(cli, copied):
    assert cli("compare", *COMPARED, "output_dir=comparison")[0] == 0
    stored = read_json(STORED / "comparison/compare.json")
    assert all(stored[key] for key in ("runs", "pairs", "selections", "models", "effects"))
    # The release tested the four runs of two models and two seeds as six pairs. Both seeds gave the same scores, so
    # the one pair that is left has the test of seed 0, and needs no correction.
    pair = stored["pairs"][1] | {
        "p_t_holm": stored["pairs"][1]["p_t"],
        "p_wilcoxon_holm": stored["pairs"][1]["p_wilcoxon"],
    }
    stored["pairs"][:6] = [pair | {key: pair[key].replace(", seed=0", "") for key in ("run", "against")}]
    assert_holds(read_json("comparison/compare.json"), stored)
    assert_holds(pd.read_csv("comparison/pairs.csv").to_dict("records"), stored["pairs"])
    assert_same_tables("comparison", STORED / "comparison", 1e-9, without="pairs.csv")
    wrong = [SECOND_P, *WRONG_ADVICE["datasets"], r"(?s)Group 2 of 6.*?(?=Group 3 of 6)"]
    wrong.append(r"effect=0\.4")  # A model's name no longer repeats the settings that its whole group has.
    for name in ("compare.md", "compare.tex", "report.html"):
        assert figures_in(f"comparison/{name}") >= figures_in(STORED / "comparison" / name, without=wrong) > Counter()


@pytest.mark.parametrize("name", ["calibration", "leaky"])
def test_a_runs_configuration_gives_its_predictions_and_metrics_again(cli, name):
    assert cli("run", "--config-path", STORED / name, "mlflow.enabled=false", "output_dir=again")[0] == 0
    assert_same_tables("again", STORED / name, PREDICTED)
    assert_holds(read_json("again/result.json"), read_json(STORED / name / "result.json"), PREDICTED, ignore=PARTICULAR)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "swept"), [("sweep", ["model.features.n_filters=2,4", "seed=0,1"]), ("curve", ["protocol.trials=0,12"])]
)
def test_a_sweep_gives_its_tables_and_its_selection_again(cli, name, swept):
    stored = read_json(STORED / name / "sweep.json")
    first = STORED / name / stored["jobs"][0]["folder"]
    assert cli("run", "-m", "--config-path", first, *swept, "mlflow.enabled=false", "output_dir=again")[0] == 0
    assert bool(stored["selected"]) == (name == "sweep")
    assert_holds(read_json("again/sweep.json"), stored, PREDICTED, ignore=PARTICULAR)
    assert_same_tables("again", STORED / name, PREDICTED, ignore=["seconds"])


@pytest.mark.slow
def test_an_audits_configuration_gives_its_findings_again(cli):
    assert cli("audit", "--config-path", STORED / "audit", "mlflow.enabled=false", "output_dir=again")[0] == 0
    assert_holds(read_json("again/audit.json"), read_json(STORED / "audit/audit.json"), PREDICTED, ignore=PARTICULAR)
    assert_same_tables("again/predictions", STORED / "audit/predictions", PREDICTED)


def test_the_mlflow_store_is_read_without_the_folders(cli, copied):
    assert cli("upload", *COMPARED, "audit")[1].count("already there") == 12
    assert cli("compare", *COMPARED, "curve", "failed", "output_dir=of_folders")[0] == 0
    for folder in {*COMPARED, *SWEEPS}:
        shutil.rmtree(folder)
    assert cli("compare", "mlflow.experiment=mibench", "output_dir=of_store")[0] == 0
    of_store, of_folders = (
        sorted((run["id"], run["accuracy"]) for run in read_json(f"{place}/compare.json")["runs"])
        for place in ("of_store", "of_folders")
    )
    assert of_store == of_folders
    assert len(of_store) == 14


@pytest.mark.slow
def test_stored_folders_are_logged_as_the_release_logged_them(cli, copied, monkeypatch):
    import mlflow

    released = {kind: in_format_2(logged(kind)) for kind in ("run", "sweep", "audit")}
    assert [len(runs) for runs in released.values()] == [14, 4, 1]
    other = f"sqlite:///{Path(shutil.copy('mlflow.db', 'other.db')).absolute()}"
    monkeypatch.setenv("MLFLOW_TRACKING_URI", other)
    for kind in released:
        for run in mlflow_runs(kind=kind):
            mlflow.MlflowClient(other).delete_run(run.info.run_id)
    assert cli("upload", *COMPARED, "curve", "failed", "audit")[0] == 0
    assert_holds(
        {kind: logged(kind) for kind in released}, released, ignore=["mlflow.parentRunId", "mlflow.note.content"]
    )


def test_a_logged_model_opens_in_mibench_and_in_mlflow(copied):
    import mlflow

    (folder,) = Path("mlartifacts/models").iterdir()
    model = mibench.load_model(f"models:/{folder.name}")
    assert_answers_as(model, "bci_calibrated", PREDICTED)
    X = np.random.default_rng(0).normal(0, 10, (2, len(model.ch_names), model.n_times))
    served = mlflow.pyfunc.load_model(str(folder / "artifacts"))
    np.testing.assert_array_equal(served.predict(X), model.predict_proba(X))
