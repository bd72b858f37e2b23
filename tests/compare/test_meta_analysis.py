import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from mibench.cli.main import main
from mibench.compare import statistics
from mibench.compare.meta_analysis import combine, effect_of

SMALL = ["dataset.sessions=1", "dataset.trials=20", "dataset.n_chans=8", "jobs=1", "mlflow.enabled=false"]
SMALL += ["dataset.effect=0.15", "protocol.folds=3"]
MODELS = "model=csp_lda,tangent_lr,slow_lda"
RUNS = {
    "first": ["-m", MODELS, "seed=0,1", "dataset.subjects=1-6"],
    "second": ["-m", MODELS, "dataset.subjects=1-9", "dataset.seed=1", "protocol.folds=4"],
    "fewer_filters": ["model=csp_lda", "model.features.n_filters=2", "dataset.subjects=1-6"],
    "two_channels": ["model=csp_lda", "dataset.channels=[C3,C4]", "dataset.subjects=1-6"],
    "pooled": ["model=csp_lda", "dataset.subjects=1-6", "protocol=kfold"],
    "leaky": [
        "-m",
        MODELS,
        "dataset.seed=2,3",
        "dataset.subjects=1-2",
        "protocol=kfold",
        "protocol.split_windows=true",
        "preprocessing.window=2",
    ],
    "one_person": [
        "-m",
        "model=csp_lda,slow_lda",
        "dataset.subjects=1,2-5",
        "dataset.seed=4",
        "protocol=within_subject",
    ],
}


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    root = tmp_path_factory.mktemp("across")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MIBENCH_CACHE", str(root / ".cache"))
        for name, overrides in RUNS.items():
            given = {text.partition("=")[0]: text for text in [*SMALL, *overrides]}
            assert main(["run", *given.values(), f"output_dir={root / name}"]) == 0
    return root


def compared(*folders):
    assert main(["compare", *map(str, folders), "output_dir=out"]) == 0
    return json.loads(Path("out/compare.json").read_text())


def subject_scores(*sweeps):
    """Return each subject's accuracy in the format of MOABB's results, with a seed in place of a session."""
    tables = []
    for place, sweep in enumerate(sweeps, 1):
        for path in sweep.glob("*/result.json"):
            swept, table = json.loads(path.read_text())["swept"], pd.read_csv(path.parent / "predictions.csv")
            scores = (table.label == table.predicted).groupby(table.subject).mean().rename("score").reset_index()
            tables.append(scores.assign(pipeline=swept["model"], dataset=f"simulated ({place})"))
    return pd.concat(tables)


def moabb_statistics(scores):
    from moabb.analysis.meta_analysis import compute_dataset_statistics, find_significant_differences

    return find_significant_differences(compute_dataset_statistics(scores))


@pytest.mark.slow
def test_effects_and_p_values_are_moabbs():
    rng, sizes = np.random.default_rng(0), {"a": 6, "b": 9, "c": 20, "d": 48}
    scores = {
        (name, model): rng.normal(mean, 0.1, n)
        for name, n in sizes.items()
        for model, mean in (("x", 0.73), ("y", 0.7))
    }
    rows = [(*key, subject, score) for key, found in scores.items() for subject, score in enumerate(found)]
    p, size = moabb_statistics(pd.DataFrame(rows, columns=["dataset", "pipeline", "subject", "score"]))
    ours = combine([effect_of(scores[name, "x"] - scores[name, "y"]) for name in sizes])
    assert (ours.size.value, ours.p_greater) == pytest.approx((size.y["x"], p.y["x"]))
    # MOABB computes the opposite tail of Wilcoxon's test as 1 minus the first, which is not exact.
    assert ours.p_less == pytest.approx(p.x["y"], abs=0.001)


def test_a_small_dataset_that_disagrees_does_not_outweigh_a_large_one():
    large = effect_of(np.random.default_rng(0).normal(1, 1, 48))
    assert combine([large, effect_of(np.array([-0.1, -0.2]))]).p < 0.001
    assert combine([large, effect_of(np.zeros(20))]).p < 0.001


@given(st.lists(st.integers(-4, 4), min_size=2, max_size=8))
def test_the_sign_flip_test_is_scipys_with_ties_and_zeros(counts):
    expected = stats.permutation_test([counts], np.sum, permutation_type="samples", alternative="greater").pvalue
    assert statistics.sign_flip_greater(np.array(counts) / 45) == pytest.approx(expected)


@pytest.mark.slow
@pytest.mark.parametrize("true", [0, 0.5])
def test_intervals_cover_and_false_positives_are_rare(true):
    rng = np.random.default_rng(1)
    found = [combine([effect_of(rng.normal(true, 1, n)) for n in (6, 9, 20)]) for _ in range(300)]
    for estimates in ([one.size for one in found], [one.difference for one in found]):
        assert 0.93 <= np.mean([abs(one.value - true) <= one.margin for one in estimates]) < 0.995
    rejected = np.mean([one.p < 0.05 for one in found])
    assert rejected > 0.6 if true else rejected < 0.07


def test_equal_scores_are_no_effect_and_an_equal_gain_has_no_size():
    same, shifted = effect_of(np.zeros(5)), effect_of(np.full(5, 0.1))
    assert (same.size.value, combine([same, same]).p) == (0, 1)
    assert (combine([shifted, same]).size, shifted.p) == (None, 2 / 32)


@pytest.mark.slow
def test_the_command_gives_ranks_and_moabbs_effects(runs, capsys):
    record, scores = compared(runs / "first", runs / "second"), subject_scores(runs / "first", runs / "second")
    means = scores.groupby(["dataset", "pipeline"]).score.mean().round(9)
    ranks = means.groupby("dataset").rank(ascending=False).groupby("pipeline").mean()
    assert {row["model"]: row["mean_rank"] for row in record["models"]} == ranks.to_dict()
    assert {(row["dataset"], row["model"]): row["accuracy"] for row in record["models"]} == pytest.approx(
        means.to_dict()
    )
    _, sizes = moabb_statistics(scores)
    effects = pd.read_csv("out/effects.csv").query("dataset == 'combined'")
    assert effects.effect_size.tolist() == pytest.approx(
        [sizes[row.against][row.model] for row in effects.itertuples()]
    )
    assert (len(effects), set(effects.n)) == (3, {15})
    assert Path("out/forest-1.png").read_bytes().startswith(b"\x89PNG")
    for text in (capsys.readouterr().out, *(Path("out", name).read_text() for name in ("compare.md", "report.html"))):
        assert "Across 2 datasets, subject" in text
        assert f"{-effects.difference.iloc[0]:.3f}" in text


@pytest.mark.slow
def test_other_settings_protocols_and_invalid_runs_are_never_averaged_in(runs, capsys):
    alone = compared(runs / "first", runs / "second")
    among = compared(*(runs / name for name in RUNS if name != "one_person"))
    assert (among["models"], among["effects"]) == (alone["models"], alone["effects"])
    (line,) = (line for line in Path("out/compare.md").read_text().splitlines() if line.startswith("Left out"))
    assert "filters=2" in line
    assert "C3" in line


@pytest.mark.slow
def test_the_seeds_of_one_dataset_are_averaged_for_a_paired_test(runs):
    compared(runs / "first", runs / "second")
    record = compared(runs / "first", runs / "fewer_filters")
    names = {row["model"]: row["seeds"] for row in record["models"]}
    assert names == {
        "tangent_lr": 2,
        "slow_lda": 2,
        "csp_lda, features.n_filters=6": 2,
        "csp_lda, features.n_filters=2": 1,
    }
    scores = subject_scores(runs / "first").groupby(["pipeline", "subject"]).score.mean()
    row = next(row for row in record["effects"] if (row["model"], row["against"]) == ("tangent_lr", "slow_lda"))
    expected = stats.ttest_rel(scores["tangent_lr"], scores["slow_lda"]).confidence_interval()
    assert (row["difference_low"], row["difference_high"]) == pytest.approx(expected)
    assert not list(Path("out").glob("forest*"))
    assert compared(runs / "second")["models"] == []
    assert not Path("out/models.csv").exists()


@pytest.mark.slow
def test_one_person_is_ranked_but_gives_no_effect(runs):
    record = compared(runs / "one_person")
    assert (len(record["models"]), [row["n"] for row in record["effects"]]) == (4, [4, 4])
    assert "With one subject" in Path("out/compare.md").read_text()
