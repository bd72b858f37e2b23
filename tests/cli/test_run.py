import json
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml

import mibench
from mibench.cli.syntax import COMMANDS
from mibench.config.catalog import GROUPS, choices
from mibench.tracking import store
from tests.support import OWN_MODELS, QUICK, SMALL, finish, mlflow_runs, read_rows, start


def test_the_results_can_be_read_without_mibench(cli):
    status, output = cli("run", *QUICK, "model=csp_lda", "output_dir=out")
    rows, result = read_rows("out/predictions.csv"), json.loads(Path("out/result.json").read_text())
    assert list(rows[0]) == "subject session run trial fold label predicted p_left_hand p_right_hand".split()  # noqa: SIM905
    assert (status, result["status"], result["format_version"], result["n_trials"], len(rows)) == (
        0,
        "complete",
        1,
        100,
        100,
    )
    assert result["metrics"]["accuracy"] == np.mean([row["label"] == row["predicted"] for row in rows]) > 0.8
    assert result["subjects"]["3"]["accuracy"] == np.mean(
        [r["label"] == r["predicted"] for r in rows if r["subject"] == "3"]
    )
    assert all(part in output for part in ("chance", "0.500", "Results: out", "Simulated"))


def test_the_stored_config_and_command_each_repeat_the_run(cli, monkeypatch, tmp_path):
    run = mibench.run(*QUICK, "model=csp_lda", "seed=3", "output_dir=out")
    repeats = {"a": ["run", "--config-path", "out"], "b": shlex.split(run.result["command"])[1:]}
    for name, arguments in repeats.items():
        monkeypatch.setenv("MIBENCH_CACHE", str(tmp_path / f"cache-{name}"))
        assert cli(*arguments, f"output_dir={name}")[0] == 0
        assert Path(name, "predictions.csv").read_bytes() == Path("out/predictions.csv").read_bytes()
        assert mibench.load_run(name).result["fingerprint"] == run.result["fingerprint"]


@pytest.mark.slow
def test_one_seed_gives_the_same_predictions_in_any_number_of_workers(tmp_path, monkeypatch):
    overrides = [*SMALL, "mlflow.enabled=false", "trainer.max_epochs=3"]
    status, output = finish(start("run", *overrides, "jobs=2", "output_dir=parallel"))
    assert status == 0
    assert len(output.splitlines()) <= 12, output
    monkeypatch.setenv("MIBENCH_CACHE", str(tmp_path / "other"))
    mibench.run(*overrides, "jobs=1", "output_dir=serial")
    mibench.run(*overrides, "jobs=1", "output_dir=reseeded", "seed=1")
    parallel, serial, reseeded = (
        Path(name, "predictions.csv").read_bytes() for name in ("parallel", "serial", "reseeded")
    )
    assert parallel == serial != reseeded


def test_the_command_line_wins_over_a_models_defaults(cli):
    def config(*overrides):
        return yaml.safe_load(cli("run", *overrides, "--cfg", "job")[1])

    assert config("model=csp_lda")["preprocessing"]["l_freq"] == 8
    assert config("model=csp_lda", "preprocessing=highpass30")["preprocessing"]["l_freq"] == 30
    assert config("model=welch_mlp")["optimizer"]["_target_"] == "torch.optim.SGD"
    assert config("model=welch_mlp", "optimizer=rmsprop")["optimizer"]["_target_"] == "torch.optim.RMSprop"
    assert config("seed=4", "dataset.seed=${seed}")["dataset"]["seed"] == 4


def test_a_choice_that_cannot_apply_is_named_and_not_logged(cli, ready_store):
    _, output = cli("run", *SMALL, "jobs=1", "model=csp_lda", "optimizer=adam")
    assert "optimizer=adam is ignored" in output
    (logged,) = mlflow_runs()
    assert not [key for key in logged.data.params if key.startswith(("optimizer", "trainer"))]
    assert "adam" not in logged.info.run_name


def test_mlflow_gets_the_whole_run_once(ready_store):
    overrides = [*SMALL, "jobs=1", "trainer.max_epochs=2", "model.neurons=60"]
    run, _ = mibench.run(overrides), mibench.run(overrides)
    (logged,), client = mlflow_runs(), store.open_client(store.tracking_uri())
    assert (logged.info.status, logged.info.run_name.startswith("neurons=60, max_epochs=2, convnet")) == (
        "FINISHED",
        True,
    )
    assert (
        logged.data.params.items() >= {"model": "convnet_luelm", "model.neurons": "60", "optimizer.lr": "0.001"}.items()
    )
    assert logged.data.metrics["accuracy"] == round(run.metrics["accuracy"], 4)
    assert logged.data.metrics["validation_accuracy"] == round(run.result["validation"]["accuracy"], 4)
    assert [point.step for point in client.get_metric_history(logged.info.run_id, "curves/train_loss_fold1")] == [1, 2]
    assert logged.inputs.dataset_inputs[0].dataset.name == "simulated"
    files = {artifact.path for artifact in client.list_artifacts(logged.info.run_id)}
    assert files >= {"config.yaml", "predictions.csv", "confusion.png", "roc.png", "report.html"}


def test_a_sweeps_jobs_are_grouped_with_one_table_and_plot(cli, ready_store):
    status, output = cli(
        "run", "-m", *SMALL, "jobs=1", "model=csp_lda", "model.features.n_filters=range(2,7,2)", "output_dir=s"
    )
    (parent,), jobs = mlflow_runs(kind="sweep"), mlflow_runs()
    assert (status, parent.info.status, output.count("95% interval")) == (0, "FINISHED", 1)
    assert [job.data.tags["mlflow.parentRunId"] for job in jobs] == [parent.info.run_id] * 3
    rows = read_rows("s/sweep.csv")
    assert [row["model.features.n_filters"] for row in rows] == ["2", "4", "6"]
    assert all(float(row["accuracy"]) == mibench.load_run(f"s/{row['folder']}").metrics["accuracy"] for row in rows)
    assert Path("s/sweep.png").read_bytes().startswith(b"\x89PNG")


def test_list_describes_every_choice(cli):
    _, output = cli("list", *OWN_MODELS)
    assert all(f"  {name} " in output and text for group in GROUPS for name, text in choices(group).items())
    assert "One linear layer" in output


@pytest.mark.parametrize(
    "arguments", [["--help"], ["list"], ["run", "--help"], ["reproduce", "--help"], ["predict", "-h"]]
)
def test_help_and_list_import_nothing_heavy(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "mibench", *arguments]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()
    assert not {"numpy", "hydra", "torch", "mlflow"} & set(imported)


@pytest.mark.slow
def test_a_finished_run_imports_no_heavy_library(ready_store):
    mibench.run(*SMALL, "jobs=1", "trainer.max_epochs=1")
    command = [sys.executable, "-X", "importtime", "-m", "mibench", "run", *SMALL, "trainer.max_epochs=1"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "already finished" in printed
    assert not {"torch", "mlflow", "mne", "scipy", "matplotlib"} & set(printed.split())


def test_the_cache_is_shown_pruned_and_kept_within_its_limit(cli, monkeypatch, tmp_path):
    def stored():
        return sum(path.stat().st_size for path in tmp_path.glob(".cache/*/*/*"))

    mibench.run(*QUICK, "model=csp_lda")
    assert f"{stored() / 1e6:.1f} MB of stages" in cli("cache")[1]
    assert stored() > 1e6
    monkeypatch.setenv("MIBENCH_CACHE_LIMIT", "100KB")
    mibench.run(*QUICK, "model=tangent_lr")
    assert 0 < stored() <= 1e5
    assert (cli("cache", "--prune", "0")[0], stored()) == (0, 0)


def test_a_newer_format_is_refused_with_advice_to_upgrade():
    run = mibench.run(*QUICK, "model=csp_lda")
    (run.path / "result.json").write_text(json.dumps(run.result | {"format_version": 99}))
    with pytest.raises(mibench.InputError, match="Upgrade mibench"):
        mibench.load_run(run.path)


@pytest.mark.parametrize("command", COMMANDS)
def test_after_ctrl_c_only_a_command_with_folds_says_that_they_are_kept(cli, monkeypatch, command):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("mibench.cli.main.parse", interrupt)
    status, output = cli(command)
    assert (status, output.startswith("mibench: interrupted.")) == (1, True)
    assert ("folds are kept" in output) == (command in ("run", "audit", "reproduce"))
