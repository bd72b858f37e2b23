import logging
import os
from pathlib import Path

import optuna
import pytest

import mibench
from tests.support import OWN_MODELS, QUICK, assert_shows_moodys_fault, finish, read_rows, start

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("launcher", ["joblib", "submitit_local"])
def test_a_launcher_gives_the_local_predictions_and_reports_failures(launcher, tmp_path, monkeypatch):
    monkeypatch.setenv("FITS_LOG", str(tmp_path / "fits"))
    overrides = [*QUICK, "model=moody", "model.mood=raise,fine"]
    process = start("run", "-m", *OWN_MODELS, *overrides, f"hydra/launcher={launcher}", "output_dir=s")
    status, output = finish(process)
    assert (status, "ZeroDivisionError: on request" in output) == (1, True), output
    assert_shows_moodys_fault(*Path("s").glob("*/traceback.txt"))
    assert str(process.pid) not in Path("fits").read_text().split() or os.cpu_count() == 1
    monkeypatch.setenv("MIBENCH_CACHE", str(tmp_path / "local"))
    (local,) = mibench.sweep(overrides, config_dir=OWN_MODELS[1]).runs
    assert mibench.load_run(Path("s", local.path.name)).predictions.equals(local.predictions)


def test_optuna_is_told_the_validation_score_and_resumes(cli, tmp_path, monkeypatch):
    studies, create = [], optuna.create_study
    monkeypatch.setattr(optuna, "create_study", lambda **options: studies.append(create(**options)) or studies[-1])
    arguments = ["run", "-m", *QUICK, "dataset.effect=0.2", "model=tangent_lr", "model.C=tag(log,interval(0.001,10))"]
    arguments += ["hydra/sweeper=optuna", "hydra.sweeper.n_trials=3", "output_dir=s"]
    assert (done := cli(*arguments))[0] == 0, done[1]
    rows, told = read_rows("s/sweep.csv"), [trial.value for trial in studies[0].trials]
    assert told == [float(row["validation_accuracy"]) for row in rows] != [float(row["accuracy"]) for row in rows]
    assert studies[0].direction == optuna.study.StudyDirection.MAXIMIZE
    assert cli(*arguments)[0] == 0
    assert len(list(tmp_path.glob(".cache/*/fold/*"))) == 3 * 5


def test_a_search_leaves_the_callers_logging_as_it_was():
    logger, level = logging.getLogger("mibench"), logging.getLogger().level
    mibench.sweep(*QUICK, "model=tangent_lr", "model.C=1,2", "hydra/sweeper=optuna", "hydra.sweeper.n_trials=1")
    assert (logger.disabled, logging.getLogger().level) == (False, level)
