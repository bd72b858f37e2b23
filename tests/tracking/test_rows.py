"""What MLflow holds for each kind of run: one row for each folder, with its name, tags and metrics."""

import json
from pathlib import Path
from threading import Event
from unittest.mock import Mock

import pytest
from msgspec.structs import replace

import mibench
from mibench.config.request import Request
from mibench.evaluation.stored import StoredRun
from mibench.runs.grid import plan_grid
from mibench.runs.uploads.entries import run_entry
from mibench.tracking import entities, store
from mibench.tracking.tracker import Tracker
from tests.support import OWN_MODELS, SMALL, free_port, job_of, mlflow_runs, read_rows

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
    status, output = cli(*again)
    assert (status, "logged as the parent" in output) == (0, again is not SWEEP)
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
    assert [job.label for job in plan_grid(Request(overrides)).jobs] == labels


def test_tags_and_a_name_are_logged_as_typed_also_for_a_finished_run(cli):
    cli(*RUN, "mlflow.tags.version=1.10", "mlflow.tags.who=Zoë (2), 007", "mlflow.tags.lab.room=5", "output_dir=out")
    (run,) = mlflow_runs()
    assert run.data.tags.items() >= {"version": "1.10", "who": "Zoë (2), 007", "lab.room": "5"}.items()
    assert "already finished" in cli(*RUN, "mlflow.tags.version=2", "mlflow.run_name=my pilot", "output_dir=out")[1]
    cli("upload", "out")
    (run,) = mlflow_runs()
    assert (run.info.run_name, run.data.tags["version"], run.data.tags["lab.room"]) == ("my pilot", "2", "5")


def names_and_tags(*keys):
    runs = [run for kind in ("run", "sweep", "audit") for run in mlflow_runs(kind=kind)]
    return sorted((run.info.run_name, *map(run.data.tags.get, keys)) for run in runs)


@pytest.mark.parametrize(
    ("command", "names"),
    [
        ([*RUN, "output_dir=s"], ["pilot"]),
        (["audit", *RUN[1:], "output_dir=s"], ["audit: pilot"]),
        (SWEEP, [*(f"n_filters={count}, pilot" for count in (1, 2, 4)), "pilot"]),
    ],
    ids=["run", "audit", "sweep"],
)
def test_the_folder_keeps_a_name_and_tags_that_were_added_later(cli, monkeypatch, command, names):
    expected = [(name, "dry", "5") for name in names]
    cli(*command, "mlflow.tags.cap=dry")
    with monkeypatch.context() as patch:
        patch.setenv("MLFLOW_TRACKING_URI", f"http://127.0.0.1:{free_port()}")
        output = cli(*command, "mlflow.run_name=pilot", "mlflow.tags.room=5")[1]
        assert "Could not log" in output and "open with: mibench ui" not in output
    cli("upload", "s")
    assert names_and_tags("cap", "room") == expected
    for again in (command, ["upload", "s"]):
        client = store.open_client(store.tracking_uri())
        for run in client.search_runs([client.get_experiment_by_name("mibench").experiment_id]):
            client.delete_run(run.info.run_id)
        cli(*again)
        assert names_and_tags("cap", "room") == expected
    cli(*command, "fresh=true")
    assert [(cap, "pilot" in name) for name, cap in names_and_tags("cap")] == [(None, False)] * len(names)


def test_a_resumed_run_keeps_its_name(cli, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("mibench.runs.runner.write_run", Mock(side_effect=KeyboardInterrupt))
        assert cli(*RUN, "mlflow.run_name=pilot", "mlflow.tags.cap=dry")[0] == 1
    assert cli(*RUN)[0] == 0
    assert names_and_tags("cap") == [("pilot", "dry")]


def test_an_entry_that_is_still_on_its_way_at_ctrl_c_does_not_double_the_resumed_run(cli, monkeypatch):
    log, entered, overtaken, arrived = Tracker.log, Event(), Event(), Event()

    def log_the_first_entry_late(tracker, entry):
        if is_first := not entered.is_set():
            entered.set()
            overtaken.wait(3)
        log(tracker, entry)
        (arrived if is_first else overtaken).set()

    def interrupt(*_):
        assert entered.wait(60)
        raise KeyboardInterrupt

    monkeypatch.setattr(Tracker, "log", log_the_first_entry_late)
    with monkeypatch.context() as patch:
        patch.setattr("mibench.runs.runner.write_run", interrupt)
        assert cli(*RUN)[0] == 1
    assert cli(*RUN)[0] == 0
    assert arrived.wait(60)
    assert [run.info.status for run in mlflow_runs()] == ["FINISHED"]


def test_a_new_tag_undoes_no_edit_that_was_made_in_the_ui(cli):
    cli(*RUN, "mlflow.run_name=pilot", "mlflow.tags.cap=dry")
    client, (run,) = store.open_client(store.tracking_uri()), mlflow_runs()
    client.update_run(run.info.run_id, name="renamed")
    client.set_tag(run.info.run_id, "cap", "gel")
    cli(*RUN, "mlflow.tags.room=5")
    cli("upload", "runs")
    assert names_and_tags("cap", "room") == [("renamed", "gel", "5")]


def test_null_for_a_stored_tag_is_said_to_remove_nothing(cli):
    assert "removes no tag" not in cli(*RUN, "mlflow.tags.cap=dry", "mlflow.tags.room=null")[1]
    assert "keeps cap" in " ".join(cli(*RUN, "mlflow.tags.cap=null")[1].split())
    assert mlflow_runs()[0].data.tags["cap"] == "dry"


def test_a_sweep_over_experiments_says_that_it_uses_the_first(cli):
    assert "logged as a whole" not in cli(*SWEEP)[1]
    assert "logged as a whole" in cli(*RUN, "-m", "mlflow.experiment=a,b")[1]
    client = store.open_client(store.tracking_uri())
    assert client.get_experiment_by_name("a") and not client.get_experiment_by_name("b")


def test_names_and_tags_are_text_in_a_sweep_too():
    typed = ["mlflow.tags.who=a,b", "mlflow.run_name=range(1,3)", "mlflow.experiment=2024"]
    (settings,) = [job.config.mlflow for job in plan_grid(Request(typed)).jobs]
    assert (settings.text_tags, settings.run_name, settings.experiment) == ({"who": "a,b"}, "range(1,3)", "2024")


def test_the_count_of_folds_is_right_even_if_an_earlier_count_was_sent_later(cli):
    cli(*RUN, "mlflow.enabled=false", "output_dir=out")
    ended, tracker = run_entry(StoredRun.open(Path("out"))), Tracker("mibench")
    tracker.log(replace(ended, status="RUNNING", points=[entities.folds_done_point(0)], has_results=False))
    tracker.log(ended)
    assert mlflow_runs()[0].data.metrics["folds_done"] == len(json.loads(Path("out/result.json").read_text())["folds"])


def test_a_failed_sweeps_parent_names_the_failed_setting(cli):
    status, output = cli("run", "-m", *OWN_MODELS, *SMALL, "jobs=1", "model=moody", "model.mood=fine,raise")
    description = mlflow_runs(kind="sweep")[0].data.tags["mlflow.note.content"]
    assert status == 1 and all("Only one job has finished" in " ".join(text.split()) for text in (output, description))
    assert "1 of 2 jobs failed: model.mood=raise." in description and "simulated" in description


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
