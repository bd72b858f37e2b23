"""A caveat is shown wherever its score is shown."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mibench
from mibench.evaluation.result import Caveat
from mibench.models.base import FitContext
from mibench.reporting.caveats import caveat_lines_of
from tests.evaluation.judge import recordings as lab
from tests.evaluation.judge.recordings import OWN, PERSONAL, text_of
from tests.support import OWN_MODELS, QUICK, mlflow_runs, read_rows

LOGGED = "mlflow.enabled=true"


def read(path):
    return json.loads(Path(path).read_text())


def test_an_invalid_score_is_marked_in_the_terminal_the_page_and_mlflow_and_inspect_says_so_first(cli, ready_store):
    lab.one_file_per_class()
    inspected = cli("inspect", *PERSONAL)[1]
    status, printed = cli("run", *PERSONAL, LOGGED, "output_dir=run")
    text, (logged,) = text_of(read("run/result.json"), "block_split"), mlflow_runs()
    assert status == 0
    for shown in (inspected, printed, Path("run/report.html").read_text()):
        assert f"INVALID (block_split): {text}" in shown
    assert logged.info.run_name.startswith("[INVALID]")
    tags = logged.data.tags
    assert (tags["leaky"], tags["caveats"], tags["caveat.block_split"]) == (
        "true",
        "INVALID block_split",
        f"invalid: {text}",
    )


def test_gaze_is_in_the_record_and_in_mlflow(ready_store):
    result = mibench.run(*QUICK, LOGGED, "model=slow_lda", "dataset.gaze=1").result
    (logged,) = mlflow_runs()
    assert (logged.data.tags["caveats"], logged.data.tags["leaky"]) == ("gaze", "false")
    assert logged.data.metrics["gaze_accuracy"] == result["gaze_accuracy"] > 0.9


def test_an_invalid_score_is_never_ranked_with_valid_ones(cli):
    rng = np.random.default_rng(0)
    for session in (0, 1):
        y = (rng.permutation(30) < 4) ^ session
        lab.save_continuous(f"sub-1_ses-{session}", lab.drifting(125, session), 1 + 4 * np.arange(30), y)
    swept = ["model=csp_lda,tangent_lr", "protocol=within_subject,cross_session"]
    printed = cli("run", "-m", *OWN, *swept, "output_dir=sweep")[1]
    valid, invalid = printed.split("INVALID scores")
    assert (valid.count(" cross_session "), valid.count(" within_subject "), invalid.count(" within_subject ")) == (
        2,
        0,
        2,
    )
    for row in read_rows("sweep/sweep.csv"):
        # A model of one session mostly predicts the class that is rare in the other.
        is_below = float(row["accuracy_high"]) < float(row["chance"])
        assert row["caveats"] == "class_follows_session" + " below_chance" * is_below
    assert {choice["swept"]["protocol"] for choice in read("sweep/sweep.json")["selected"]["chosen"]} == {
        "cross_session"
    }
    assert "INVALID (class_follows_session)" in cli("compare", "sweep", "output_dir=comparison")[1]
    assert [(row["group"], row["leaky"]) for row in read("comparison/compare.json")["runs"]] == [(1, False)] * 2 + [
        (2, True)
    ] * 2
    for name in ("comparison/compare.md", "comparison/compare.tex", "comparison/report.html", "sweep/report.html"):
        assert "The class follows the session" in Path(name).read_text()


def test_a_sweeps_score_takes_each_folds_best_on_its_own_validation_trials(cli, ready_store):
    swept = ["model=csp_lda", "dataset.effect=0", "model.features.n_filters=1,2,4,6", LOGGED]
    printed = cli("run", "-m", *QUICK, *swept, "output_dir=sweep")[1]
    jobs, right = sorted(Path("sweep").glob("*/")), []
    for fold in range(1, 6):
        hits = [
            [(rows.label == rows.predicted)[rows.fold == fold] for rows in (pd.read_csv(job / name) for job in jobs)]
            for name in ("validation.csv", "predictions.csv")
        ]
        right += hits[1][np.argmax([rows.mean() for rows in hits[0]])].tolist()
    selected, (parent,) = read("sweep/sweep.json")["selected"], mlflow_runs(kind="sweep")
    assert selected["accuracy"] == parent.data.metrics["accuracy"] == pytest.approx(np.mean(right))
    assert len({choice["folder"] for choice in selected["chosen"]}) > 1
    sentence = f"The sweep's score is {np.mean(right):.3f}"
    assert sentence in printed
    assert sentence in cli("run", "-m", *QUICK, *swept, "output_dir=sweep")[1]


def test_a_sweeps_page_compares_its_score_with_the_best_test_score(cli):
    assert cli("report", Path(__file__).parents[2] / "released/v1/sweep", "output_dir=sent")[0] == 0
    assert "scores 0.833, which would overstate the result by 8.3 points." in Path("sent/report.html").read_text()
    # These two settings differ too little to change a prediction.
    sweep = mibench.sweep(*QUICK, "model=tangent_lr", "model.C=1,1.000001")
    accuracy = read(sweep.path / "sweep.json")["selected"]["accuracy"]
    sentence = f"The setting with the best test score, model.C=1, also scores {accuracy:.3f}."
    assert sentence in (sweep.path / "report.html").read_text()


def test_each_model_of_a_sweep_chooses_its_own_setting(cli):
    swept = ["model=csp_lda,tangent_lr", "dataset.effect=0.1", "preprocessing.tmax=1,4"]
    printed = " ".join(cli("run", "-m", *QUICK, *swept, "output_dir=sweep")[1].split())
    page, jobs = Path("sweep/report.html").read_text(), pd.read_csv("sweep/sweep.csv")
    scores = read("sweep/sweep.json")["setting_selections"]
    assert [score["fixed_values"] for score in scores] == [{"model": "csp_lda"}, {"model": "tangent_lr"}]
    for score, (model, rows) in zip(scores, jobs.groupby("model"), strict=True):
        assert {choice["swept"]["model"] for choice in score["chosen"]} == {model}
        best = rows["preprocessing.tmax"][rows.validation_accuracy.idxmax()]
        assert f"With model={model}, the sweep's score is {score['accuracy']:.3f}" in printed
        assert all(
            f"For a final model, use model={model} preprocessing.tmax={best}." in text for text in (printed, page)
        )
        assert re.search(
            rf"from 0 to {best} s after the cue\.[^<]*model was {model}[^<]*was {score['accuracy']:.3f}\.<", page
        )

    assert "add settings=chosen" in cli("compare", "sweep", "output_dir=each")[1]
    assert cli("compare", "sweep", "settings=chosen", "baseline=csp_lda", "output_dir=tuned")[0] == 0
    by_subject = []
    for score in scores:
        parts = (
            pd.read_csv(f"sweep/{one['folder']}/predictions.csv").query(f"fold == {one['fold']}")
            for one in score["chosen"]
        )
        rows = pd.concat(parts)
        by_subject.append((rows.label == rows.predicted).groupby(rows.subject).mean())
    table, (pair,) = pd.read_csv("tuned/subjects.csv").iloc[:5], read("tuned/compare.json")["pairs"]
    np.testing.assert_allclose(table[["csp_lda (tuned)", "tangent_lr (tuned)"]].T, by_subject)
    assert (pair["against_model"], pair["p_t_holm"]) == (
        "csp_lda (tuned)",
        pytest.approx(stats.ttest_rel(*by_subject).pvalue),
    )


def test_a_caution_says_which_models_it_concerns():
    def gaze(text):
        return [Caveat("gaze", "caution", text)]

    shared = [Caveat("kept_together", "caution", "Blocks.")]
    models = {"a": gaze("Power 0.65.") + gaze("Power 0.63."), "b": gaze("Power 0.61."), "c": gaze("Slow 0.79.")}
    assert caveat_lines_of({name: own + shared for name, own in models.items()}) == [
        "Caution (gaze): Power 0.65. This is for a, and the like holds for b.",
        "Caution (gaze): Slow 0.79. This is for c.",
        "Caution (kept_together): Blocks.",
    ]


def test_seeds_are_pooled_and_never_chosen_among():
    seeds = mibench.sweep(*QUICK, "model=csp_lda", "seed=0,1")
    both = mibench.sweep(*QUICK, "model=csp_lda", "seed=0,1", "model.features.n_filters=1,2")
    assert read(seeds.path / "sweep.json")["selected"] is None
    chosen = read(both.path / "sweep.json")["selected"]["chosen"]
    assert sorted(choice["swept"]["seed"] for choice in chosen) == ["0"] * 5 + ["1"] * 5


def test_three_subjects_are_shown_one_by_one(cli):
    printed = cli("run", *QUICK, "dataset.subjects=1-3", "model=slow_lda", "protocol=loso", "output_dir=run")[1]
    result, page = read("run/result.json"), Path("run/report.html").read_text()
    compared, metrics = cli("compare", "run")[1], result["metrics"]
    for shown in (printed, page, compared):
        assert "Two or three subjects cannot show" in shown
        assert f"{metrics['accuracy_low']:.3f}-{metrics['accuracy_high']:.3f}" not in shown
        assert all(f"{subject['accuracy']:.3f}" in shown for subject in result["subjects"].values())


def test_a_run_of_an_older_release_says_that_it_was_not_judged(cli):
    assert "did not judge the design" in cli("compare", Path(__file__).parents[2] / "released/v1/run")[1]


@pytest.mark.parametrize(
    ("overrides", "name"),
    [
        ("experiment=best_rhythm", "best_rhythm on simulated"),
        ("experiment=best_rhythm model=slow_lda", "slow_lda on simulated"),
    ],
)
def test_a_preset_with_another_model_is_named_after_the_model(cli, overrides, name):
    run = mibench.run(*QUICK, *overrides.split())
    assert cli("run", "--config-path", run.path, "output_dir=again")[0] == 0
    assert run.name.startswith(name)
    assert read("again/result.json")["name"].startswith(name)


def test_the_methods_paragraph_tells_what_the_folds_were(cli):
    for run in (1, 2, 3):
        lab.save_continuous(f"sub-1_run-{run}", *lab.random_order(run, count=12))
    cli("run", *OWN, "model=ensemble", "protocol=cross_session", "protocol.unit=run", "output_dir=run")
    page = Path("run/report.html").read_text()
    assert "holding out whole runs" in page
    assert "50% of the training side, in whole runs, served for validation" in page
    assert "The input of tangent_lr was band-passed at 8-32 Hz" in page
    assert "each member that makes no choice on them was fitted again" in page


@pytest.mark.parametrize(("model", "refits"), [("csp_lda", 2), ("moody", 2), ("linear", 0)])
def test_the_methods_paragraph_says_whether_the_model_learned_from_the_validation_trials(
    cli, model, refits, monkeypatch
):
    stages, within = [], FitContext.within
    monkeypatch.setattr(FitContext, "within", lambda self, part: stages.append(part) or within(self, part))
    assert cli("run", *OWN_MODELS, *QUICK, f"model={model}", "protocol.folds=2", "jobs=1", "output_dir=run")[0] == 0
    assert stages.count("refit") == refits
    assert ("the model was fitted again with them" in Path("run/report.html").read_text()) == bool(refits)
