"""The `metrics` section: a user's function is stored and shown wherever accuracy is."""

import json
from pathlib import Path

import pandas as pd
import pytest
from sklearn.metrics import brier_score_loss

import mibench
from mibench.core.cache import Cache
from mibench.core.errors import InputError
from tests.slots import part
from tests.support import QUICK, SMALL, mlflow_runs, read_rows

CSP = ["model=csp_lda", "dataset.effect=0.1"]


def brier_of(table):
    return brier_score_loss(table.label == "right_hand", table.p_right_hand)


def test_it_is_stored_for_the_run_each_subject_each_fold_and_validation_and_is_shown(cli, ready_store):
    status, output = cli("run", *SMALL, "jobs=1", *CSP, *part("metrics.brier", "brier"), "output_dir=out")
    run = mibench.load_run("out")
    table, value = run.predictions, run.metrics["brier"]
    assert (status, value) == (0, pytest.approx(brier_of(table)))
    for key, column in (("subjects", "subject"), ("folds", "fold")):
        expected = {str(name): brier_of(rows) for name, rows in table.groupby(column)}
        assert {name: one["brier"] for name, one in run.result[key].items()} == pytest.approx(expected)
    assert run.result["validation"]["brier"] == pytest.approx(brier_of(pd.read_csv("out/validation.csv")))
    assert cli("report", "out", "output_dir=again")[0] == 0
    for text in (output.replace("\n", ""), Path("again/report.html").read_text("utf-8"), run._repr_html_()):
        assert "brier" in text
        assert f"{value:.3f}" in text
    logged = mlflow_runs()[0].data.metrics
    assert logged["brier"] == pytest.approx(value, abs=1e-4)
    names = {"validation_brier", "per_fold/brier_fold1", "per_subject/brier_subject_1"}
    assert names | {"log_loss", "calibration_error", "itr"} <= logged.keys()


def test_it_is_in_a_sweeps_score_and_tables_and_in_a_comparison(cli):
    overrides = [*QUICK, *CSP, *part("metrics.brier", "brier"), "model.features.n_filters=2,4", "seed=0,1"]
    sweep = mibench.sweep(*overrides)
    values = [run.metrics["brier"] for run in sweep.runs]
    assert [float(row["brier"]) for row in read_rows(sweep.path / "sweep.csv")] == values
    assert float(read_rows(sweep.path / "settings.csv")[0]["brier"]) == pytest.approx(sum(values[:2]) / 2)
    selected = json.loads((sweep.path / "sweep.json").read_bytes())["selected"]
    tables = {run.path.name: run.predictions for run in sweep.runs}
    chosen = [tables[one["folder"]].query(f"fold == {one['fold']}") for one in selected["chosen"]]
    assert selected["brier"] == pytest.approx(brier_of(pd.concat(chosen)))
    assert f"brier {selected['brier']:.3f}" in " ".join(cli("run", "-m", *overrides)[1].split())

    without = mibench.run(*QUICK, *CSP)
    assert cli("compare", sweep.path, without.path, "output_dir=compared")[0] == 0
    assert {row["brier"] for row in read_rows("compared/compare.csv")} == {"", *map(str, values)}
    assert "brier" in Path("compared/compare.md").read_text("utf-8")


def test_another_metric_gives_a_new_result_from_the_cached_folds():
    runs = [mibench.run(*QUICK, *CSP, *part("metrics.brier", "brier", power=power)) for power in (1, 2)]
    assert runs[0].metrics["brier"] > runs[1].metrics["brier"]
    assert sum(entry.stage == "fold" for entry in Cache.default().entries()) == 5


def test_bits_per_minute_scales_the_built_in_rate():
    run = mibench.run(*QUICK, *CSP, "metrics=bits_per_minute", "metrics.bits_per_minute.seconds_per_trial=6")
    assert run.metrics["bits_per_minute"] == pytest.approx(10 * run.metrics["itr"])
    assert run.metrics["itr"] > 0


def test_where_it_fails_it_is_null_and_a_warning_says_why():
    result = mibench.run(*QUICK, *CSP, *part("metrics.many", "needs_many")).result
    assert (result["metrics"]["many"], result["subjects"]["1"]["many"]) == (100, None)
    assert "too few (own_slots.py, line" in result["warnings"][-1]


@pytest.mark.parametrize(
    ("name", "target", "words"),
    [
        ("kappa", "brier", "is built in"),
        ("chance", "brier", "another meaning"),
        ("a-b", "brier", "only letters"),
        ("each", "per_class", r"an array of shape \(2,\)"),
        ("hits", "sklearn.metrics.accuracy_score", "called with the labels"),
    ],
)
def test_a_faulty_metric_is_refused_before_any_training(name, target, words):
    with pytest.raises(InputError, match=words):
        mibench.run(*QUICK, *CSP, *part(f"metrics.{name}", target))
    assert not any(entry.stage == "fold" for entry in Cache.default().entries())


def test_an_audit_says_that_it_does_not_compute_it(cli):
    status, output = cli("audit", *QUICK, *CSP, "protocol=holdout", *part("metrics.brier", "brier"))
    assert (status, "The metrics section is ignored" in output) == (0, True)
