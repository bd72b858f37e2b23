"""The caveats on a score itself, the advice on blocks, and what is shown as a plain fact. All data is simulated."""

import re
from pathlib import Path

import numpy as np
import pytest
from sklearn.metrics import balanced_accuracy_score, cohen_kappa_score, roc_auc_score

import mibench
from mibench.data.blocks import with_blocks
from mibench.data.trials import Trials
from mibench.evaluation import metrics, protocols
from mibench.evaluation.judge.chance import guess_from_grouping
from mibench.evaluation.judge.score import score_caveats
from mibench.evaluation.judge.splits import HOW_TO_RECORD, split_caveats
from mibench.evaluation.predictions import Predictions
from tests.evaluation.judge import recordings as lab
from tests.support import QUICK, judgement_of, mlflow_runs


def predictions(sizes, accuracies, rng):
    subject = np.repeat(np.arange(len(sizes)), sizes)
    y = rng.integers(0, 2, len(subject))
    trials = Trials(np.zeros((len(y), 1, 1)), y, sfreq=1, ch_names=["C3"], classes="ab", subject=subject + 1)
    return Predictions.of(trials, np.eye(2)[y ^ (rng.random(len(y)) > np.asarray(accuracies)[subject])], 1)


@pytest.mark.parametrize(
    ("people", "mean"),
    [
        (lambda rng: rng.normal(0.72, 0.05, 8), 0.72),
        (lambda rng: rng.uniform(0.5, 0.94, 8), 0.72),
        (lambda rng: 0.5 + 0.5 * rng.beta(0.8, 1.6, 8), 2 / 3),
    ],
    ids=["alike", "spread", "skewed"],
)
def test_the_intervals_cover_the_mean_of_people_with_one_of_600_trials_among_seven_of_40(people, mean):
    rng, covers = np.random.default_rng(0), []
    for _ in range(1000):
        table = predictions([600] + [40] * 7, people(rng), rng)
        intervals = metrics.accuracy_interval(table), metrics.subject_mean_interval(table)[1:]
        covers.append([low <= mean <= high for low, high in intervals])
    print(np.mean(covers, axis=0))
    assert np.mean(covers, axis=0).min() >= 0.93


@pytest.mark.parametrize(
    ("sizes", "is_uneven"),
    [([600] + [40] * 7, True), ([600, 40], True), ([45, 43, 44, 45], False), ([80, 40, 40, 60], False), ([40], False)],
)
def test_only_very_unequal_subjects_are_uneven(sizes, is_uneven):
    table = predictions(sizes, [0.7] * len(sizes), np.random.default_rng(0))
    assert [one.code for one in score_caveats(table, 0.5)] == ["uneven_subjects"] * is_uneven


def test_uneven_subjects_show_the_mean_over_people(cli):
    for subject, count in enumerate((120, 12, 12, 12, 12), 1):
        signals, onsets, y = lab.random_order(subject, count)
        lab.save_continuous(
            f"sub-{subject}", lab.plant(signals, onsets, y, "C3", lab.rhythm(4) * (subject == 1)), onsets, y
        )
    printed = cli("run", *lab.PERSONAL, "output_dir=run")[1]
    run = mibench.load_run("run")
    mean = (run.predictions.label == run.predictions.predicted).groupby(run.predictions.subject).mean().mean()
    assert run.metrics["accuracy_low"] < mean < run.metrics["accuracy"] - 0.1
    assert "mean of subjects" in printed
    assert "subject 1 has 71% of them" in printed
    assert f"The mean over the 5 subjects is {mean:.3f} (95% interval" in printed


@pytest.mark.parametrize(
    ("accuracy", "chance", "words"),
    [(0.5, 0.5, None), (0.2, 0.5, "wrong more often than a random guess"), (0.55, 0.8, "uses no signal does better")],
)
def test_below_chance(accuracy, chance, words):
    found = score_caveats(predictions([200], [accuracy], np.random.default_rng(0)), chance)
    assert [(one.code, words in one.text) for one in found] == [("below_chance", True)] * bool(words)


def test_the_other_metrics_of_the_guess_are_stated_where_chance_is_corrected():
    labels, shares = [], []
    for subject, n_right in enumerate((30, 8, 28, 10), 1):
        signals, onsets, _ = lab.random_order(subject)
        y = (np.random.default_rng(subject).permutation(40) < n_right).astype(int)
        lab.save_continuous(f"sub-{subject}", signals, onsets, y)
        labels, shares = [*labels, *y], [*shares, *[n_right / 40] * 40]
    (caveat,) = judgement_of(*lab.PERSONAL).caveats
    guess = np.array(shares) > 0.5
    expected = balanced_accuracy_score(labels, guess), cohen_kappa_score(labels, guess), roc_auc_score(labels, shares)
    assert re.findall(r"(?:accuracy|kappa|AUC) of (0\.\d+)", caveat.text) == [f"{value:.2f}" for value in expected]


def study_in_blocks(rng, order, n_classes):
    """Six people's trials. `order` gives the classes of one person's blocks."""
    size, pause, blocks = rng.choice([5, 10, 15]), rng.choice([0, 10]), [order() for _ in range(6)]
    within = np.arange(len(blocks[0]) * size)
    onset, subject = np.tile(6.0 * within + pause * (within // size), 6), np.repeat(np.arange(6), len(within))
    columns = {"subject": subject, "track": subject, "onset": onset, "position": onset}
    X, y = np.zeros((len(onset), 1, 4)), np.repeat(blocks, size)
    trials = Trials(X, y, sfreq=1, ch_names=["C3"], classes="abcd"[:n_classes], **columns)
    return with_blocks(trials, np.zeros(len(y), dtype=bool))


def faults(trials, protocol, seed):
    folds = protocol.split(trials, seed)
    found = {one.code for one in split_caveats(trials, folds)} - {"kept_together"}
    return found | {one.kind for one in guess_from_grouping(trials, folds)[1]}


@pytest.mark.parametrize("n_classes", [2, 3])
def test_the_advice_on_blocks_gives_a_valid_score_where_a_wholly_random_order_often_does_not(n_classes):
    advice = "at least five rounds in one run, each with one block of every class in a new random order"
    assert advice in HOW_TO_RECORD
    assert advice in (Path(__file__).parents[3] / "docs/experiments.md").read_text()
    rng, n_invalid = np.random.default_rng(0), 0
    for seed in range(10):
        advised = study_in_blocks(
            rng, lambda: np.concatenate([rng.permutation(n_classes) for _ in range(5)]), n_classes
        )
        for protocol in (protocols.WithinSubject, protocols.KFold, protocols.Holdout, protocols.SubjectIndependent):
            assert faults(advised, protocol(), seed) == set()
        shuffled = study_in_blocks(rng, lambda: rng.permutation(6) % 2, 2)
        n_invalid += "block_split" in faults(shuffled, protocols.WithinSubject(), seed)
    assert n_invalid > 0


def test_running_alignment_is_a_plain_fact_and_alignment_by_session_a_caution(cli, ready_store):
    printed = cli("run", *QUICK, "experiment=bci", "mlflow.enabled=true", "output_dir=bci")[1]
    result, (logged,) = mibench.load_run("bci").result, mlflow_runs()
    assert [(one["code"], one["is_note"]) for one in result["caveats"]] == [("test_signal", True)]
    assert result["uses_unlabelled_test_signal"]
    for shown in (printed, Path("bci/report.html").read_text()):
        assert "adapts to each test subject" in shown
        assert "Caution" not in shown
        assert "uses test signal" not in shown
    assert (logged.data.tags["caveats"], logged.data.tags["uses_unlabelled_test_signal"]) == ("none", "true")
    assert "uses test signal" not in cli("compare", "bci")[1]
    assert "Caution (test_signal)" in cli("run", *QUICK, "experiment=best_rhythm")[1]
