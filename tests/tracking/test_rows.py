"""What MLflow holds for each kind of run: one row for each folder, with its name, tags and metrics."""

import json
from pathlib import Path

import pytest

import mibench
from mibench.config.request import Request
from mibench.runs.jobs import swept_jobs
from mibench.tracking import store
from tests.support import SMALL, job_of, mlflow_runs, read_rows

RUN = ["run", *SMALL, "jobs=1", "model=csp_lda", "dataset.effect=0.1"]
SWEEP = [*RUN, "-m", "model.features.n_filters=1,2,4", "output_dir=s"]

pytestmark = pytest.mark.usefixtures("ready_store")


def assert_one_sweep_with_its_jobs():
    (parent,), jobs = mlflow_runs(kind="sweep"), mlflow_runs()
    assert [job.data.tags["mlflow.parentRunId"] for job in jobs] == [parent.info.run_id] * 3
    assert {run.info.status for run in (parent, *jobs)} == {"FINISHED"}
    return parent, jobs


@pytest.mark.parametrize("again", [SWEEP, ["upload", "s"]])
def test_a_deleted_parent_comes_back_with_its_jobs(cli, again):
    cli(*SWEEP)
    deleted, _ = assert_one_sweep_with_its_jobs()
    store.open_client(store.tracking_uri()).delete_run(deleted.info.run_id)
    assert cli(*again)[0] == 0
    parent, _ = assert_one_sweep_with_its_jobs()
    assert (parent.data.params, parent.data.metrics) == (deleted.data.params, deleted.data.metrics)
    assert (parent.info.start_time, parent.info.end_time) == (deleted.info.start_time, deleted.info.end_time)


def test_fresh_replaces_a_sweep_even_if_mlflow_was_off_in_between(cli):
    cli(*SWEEP)
    _, earlier = assert_one_sweep_with_its_jobs()
    cli(*SWEEP, "fresh=true", "mlflow.enabled=false")
    cli(*SWEEP, "fresh=true")
    _, jobs = assert_one_sweep_with_its_jobs()
    assert not {job.info.run_id for job in jobs} & {job.info.run_id for job in earlier}


def test_the_parent_has_the_shared_parameters_and_names_the_setting_to_use(cli):
    cli(*SWEEP)
    parent, _ = assert_one_sweep_with_its_jobs()
    best = max(read_rows("s/sweep.csv"), key=lambda row: float(row["validation_accuracy"]))
    setting = f"model.features.n_filters={best['model.features.n_filters']}"
    assert parent.data.tags["best_on_validation"] == setting
    assert f"For a final model, use {setting}." in parent.data.tags["mlflow.note.content"]
    assert parent.data.params.items() >= {"model": "csp_lda", "swept.model.features.n_filters": "1, 2, 4"}.items()
    assert "model.features.n_filters" not in parent.data.params


def test_each_fold_and_subject_has_a_metric_of_its_own():
    result, (run,) = mibench.run(RUN[1:]).result, mlflow_runs()
    expected = {f"per_fold/accuracy_fold{name}": one["accuracy"] for name, one in result["folds"].items()}
    expected |= {f"per_subject/accuracy_subject_{name}": one["accuracy"] for name, one in result["subjects"].items()}
    logged = {name: value for name, value in run.data.metrics.items() if name.startswith(("per_", "by_"))}
    assert logged == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize("command", [SWEEP, ["audit", *RUN[1:]]])
def test_three_subjects_get_no_interval_and_the_row_says_so(cli, command):
    assert cli(*command, "dataset.subjects=1-3", "protocol=loso")[0] == 0
    runs = [run for kind in ("run", "sweep", "audit") for run in mlflow_runs(kind=kind)]
    assert len(runs) == (4 if command is SWEEP else 1)
    for run in runs:
        assert "accuracy" in run.data.metrics and "few_subjects" in run.data.tags["caveats"]
        assert not [name for name in run.data.metrics if name.endswith(("_low", "_high"))]


@pytest.mark.parametrize(
    ("overrides", "labels"),
    [
        ([], ["convnet_luelm on simulated"]),
        (["model=eegnet", "dataset.subjects=1-5"], ["eegnet on simulated, subjects=1-5"]),
        (["protocol=loso", "model.neurons=50"], ["neurons=50, protocol=loso, convnet_luelm on simulated"]),
        (["model=csp_lda,eegnet", "seed=1"], ["csp_lda on simulated, seed=1", "eegnet on simulated, seed=1"]),
        (["dataset.trials=20,40", "mlflow.run_name=pilot"], ["trials=20, pilot", "trials=40, pilot"]),
        (
            ["model=csp_lda", "model.features.n_filters=2,4", "seed=1"],
            [f"n_filters={count}, csp_lda on simulated, seed=1" for count in (2, 4)],
        ),
    ],
)
def test_a_name_begins_with_what_differs(overrides, labels):
    assert [job.label for job in swept_jobs(Request(overrides))] == labels


def test_tags_and_a_name_are_logged_as_typed_also_for_a_finished_run(cli):
    cli(*RUN, "mlflow.tags.version=1.10", "mlflow.tags.who=Zoë (2), 007", "mlflow.tags.lab.room=5", "output_dir=out")
    (run,) = mlflow_runs()
    assert run.data.tags.items() >= {"version": "1.10", "who": "Zoë (2), 007", "lab.room": "5"}.items()
    assert "already finished" in cli(*RUN, "mlflow.tags.version=2", "mlflow.run_name=my pilot", "output_dir=out")[1]
    cli("upload", "out")
    (run,) = mlflow_runs()
    assert (run.info.run_name, run.data.tags["version"], run.data.tags["lab.room"]) == ("my pilot", "2", "5")


def test_a_sweep_gives_its_name_to_the_parent_and_its_tags_to_all(cli):
    cli(*SWEEP, "mlflow.run_name=pilot", "mlflow.tags.study=a", "mlflow.tags.width=w${model.features.n_filters}")
    parent, jobs = assert_one_sweep_with_its_jobs()
    assert (parent.info.run_name, parent.data.tags["study"], "width" in parent.data.tags) == ("pilot", "a", False)
    named = {job.info.run_name: (job.data.tags["study"], job.data.tags["width"]) for job in jobs}
    assert named == {f"n_filters={count}, pilot": ("a", f"w{count}") for count in (1, 2, 4)}


def test_a_name_cannot_hide_that_a_score_is_leaky(cli):
    cli(*RUN, "protocol=kfold", "protocol.split_windows=true", "preprocessing.window=1", "mlflow.run_name=fine")
    assert [run.info.run_name for run in mlflow_runs()] == ["[LEAKY] fine"]


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("mlflow.tags.caveats=none", "sets the tag 'caveats' itself"),
        ("mlflow.tags.mibench.id=1", "sets the tag 'mibench.id' itself"),
        ("mlflow.tags=pilot", "mlflow.tags.study=pilot"),
        ("mlflow.tags={a$b:1}", "refuses the name"),
        (f"mlflow.tags.long={'x' * 5001}", "too long"),
        ("mlflow.runname=x", "run_name"),
    ],
    ids=lambda text: text[:30],
)
def test_a_wrong_tag_is_refused_before_training(cli, override, words):
    status, output = cli(*RUN, override)
    assert (status, words in output, Path("runs").exists()) == (2, True, False), output


def test_tags_need_no_plus_in_a_configuration_that_a_release_stored():
    stored = Path(__file__).parents[1] / "released/131dca8/calibration/config.yaml"
    settings = Request(["mlflow.tags.a=b", "mlflow.run_name=c"], config_file=stored).compose().mlflow
    assert (settings.text_tags, settings.run_name) == ({"a": "b"}, "c")


def test_tags_without_mlflow_are_said_to_be_ignored():
    assert job_of("mlflow.enabled=false", "mlflow.tags.a=b").config.ignored[0].endswith("mlflow.enabled is false.")


def test_a_name_that_the_user_gave_in_the_ui_stays(cli):
    cli(*RUN, "output_dir=out")
    store.open_client(store.tracking_uri()).update_run(mlflow_runs()[0].info.run_id, name="renamed")
    Path("out").rename("elsewhere")
    assert "already there" in cli("upload", "elsewhere")[1]
    (run,) = mlflow_runs()
    assert (run.info.run_name, Path(run.data.tags["mibench.folder"]).name) == ("renamed", "elsewhere")
    assert json.loads(Path("elsewhere/mlflow.json").read_text())["run_id"] == run.info.run_id
