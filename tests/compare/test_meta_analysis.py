import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.metrics import log_loss, roc_auc_score
from statsmodels.stats.multitest import multipletests

from mibench.cli.main import main
from mibench.compare import statistics
from mibench.compare.meta_analysis import combine, effect_of

SMALL = ["dataset.sessions=1", "dataset.trials=20", "dataset.n_chans=8", "jobs=1", "mlflow.enabled=false"]
SMALL += ["dataset.effect=0.15", "protocol.folds=3"]
MODELS = "model=csp_lda,tangent_lr,slow_lda"
RUNS = {
    "first": ["-m", MODELS, "seed=0,1", "dataset.subjects=1-6", "dataset.effect=0.4"],
    "second": ["-m", MODELS, "dataset.subjects=1-9", "dataset.seed=1", "protocol.folds=4"],
    "fewer_filters": ["model=csp_lda", "model.features.n_filters=2", "dataset.subjects=1-6", "dataset.effect=0.4"],
    "two_channels": ["model=csp_lda", "dataset.channels=[C3,C4]", "dataset.subjects=1-6", "dataset.effect=0.4"],
    "pooled": ["model=csp_lda", "dataset.subjects=1-6", "protocol=kfold", "dataset.effect=0.4"],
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
    tests = (
        stats.permutation_test([counts], np.sum, permutation_type="samples", alternative=s) for s in ("greater", "less")
    )
    assert statistics.sign_flip_tails(np.array(counts) / 45) == pytest.approx([test.pvalue for test in tests])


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
def test_a_pair_of_models_has_one_p_however_many_seeds_it_has(runs, capsys):
    record, scores = (
        compared(runs / "first"),
        subject_scores(runs / "first").groupby(["pipeline", "subject"]).score.mean(),
    )
    pairs, printed, page = pd.read_csv("out/pairs.csv"), capsys.readouterr().out, Path("out/report.html").read_text()
    p_values = [stats.ttest_rel(scores[pair.model], scores[pair.against_model]).pvalue for pair in pairs.itertuples()]
    corrected = multipletests(p_values, method="holm")[1]
    assert (len(pairs), pairs.p_t_holm.tolist()) == (3, pytest.approx(corrected.tolist()))
    assert [row["p_holm"] for row in record["effects"] if row["p_holm"]] == pairs.p_t_holm.tolist()
    assert not any("seed=" in name for name in pairs.run)
    assert 0 < (corrected < 0.05).sum() < 3
    for pair, p in zip(pairs.itertuples(), corrected, strict=True):
        sentence = (
            rf"{pair.model} is significantly better than [^\n]*{pair.against_model} \(by {pair.difference:.3f}, p"
        )
        assert [bool(re.search(sentence, text)) for text in (printed, page)] == [p < 0.05] * 2
    assert "95% interval (uncorrected)" in page


@pytest.mark.slow
def test_the_table_of_subjects_has_the_mean_and_sd_over_subjects(runs):
    compared(runs / "first")
    expected = subject_scores(runs / "first").pivot_table("score", "subject", "pipeline")
    expected = pd.concat([expected, expected.agg(["mean", "std"])])
    table = pd.read_csv("out/subjects.csv", index_col="subject")
    assert table.index.tolist() == [*"123456", "mean", "SD"]
    np.testing.assert_allclose(table, expected[table.columns])
    for name, cells in zip(table.index, table.to_numpy(), strict=True):
        row = [name, *(f"{cell:.3f}" for cell in cells)]
        assert f"| {' | '.join(row)} |" in Path("out/subjects.md").read_text()
        assert " & ".join(row) in Path("out/subjects.tex").read_text()
    captions = re.findall(r"\\caption.*", Path("out/subjects.tex").read_text() + Path("out/compare.tex").read_text())
    assert max(len(caption.split()) for caption in captions) < 45

    compared(runs / "first", runs / "second")
    both = pd.read_csv("out/subjects.csv").query("dataset == 'simulated (1)'").set_index("subject")
    np.testing.assert_allclose(both[table.columns], table)
    assert "{:.3f} ± {:.3f}".format(*table.csp_lda[-2:]) in Path("out/compare.md").read_text()


@pytest.mark.slow
@pytest.mark.parametrize(("metric", "peer", "sign"), [("auc", roc_auc_score, 1), ("log_loss", log_loss, -1)])
def test_another_metric_is_ranked_and_tested_against_a_baseline(runs, capsys, metric, peer, sign):
    record = compared(runs / "first", runs / "second", f"metric={metric}", "baseline=csp_lda")
    scores = {}
    for path in (runs / "second").glob("*/result.json"):
        subjects = pd.read_csv(path.parent / "predictions.csv").groupby("subject")
        values = [peer(rows.label == "left_hand", rows.p_left_hand) for _, rows in subjects]
        scores[json.loads(path.read_text())["swept"]["model"]] = np.array(values)
    ranked = [row["model"] for row in record["runs"] if row["group"] == 2]
    assert ranked == sorted(scores, key=lambda model: -sign * scores[model].mean())
    pairs = pd.read_csv("out/pairs.csv").query("group == 2")
    assert (len(pairs), set(pairs.against_model)) == (2, {"csp_lda"})
    assert pairs.difference.tolist() == pytest.approx([(scores[one] - scores["csp_lda"]).mean() for one in pairs.model])
    p_values = [stats.ttest_rel(scores[one], scores["csp_lda"]).pvalue for one in pairs.model]
    assert pairs.p_t_holm.tolist() == pytest.approx(multipletests(p_values, method="holm")[1].tolist())
    assert {row["against"] for row in record["effects"]} == {"csp_lda"}
    for better, worse in re.findall(r"(\w+) is significantly better than (\w+)", capsys.readouterr().out):
        assert sign * (scores[better] - scores[worse]).mean() > 0


@pytest.mark.slow
def test_a_baseline_is_named_by_a_folder_or_a_setting_and_is_never_guessed(runs, capsys):
    folders = runs / "first", runs / "fewer_filters"
    for name in (
        runs / "fewer_filters",
        "fewer_filters",
        "model.features.n_filters=2",
        "csp_lda, features.n_filters=2",
    ):
        assert compared(*folders, f"baseline={name}")["groups"][0]["baseline"] == "csp_lda, features.n_filters=2"
    wrong = {"baseline=csp_lda": "fits 2 models", "baseline=tangent": "Did you mean 'tangent_lr'?"}
    for word, advice in (wrong | {"metric=acuracy": "Did you mean 'accuracy'?", "metric=-auc": "A higher auc"}).items():
        assert main(["compare", *map(str, folders), word]) == 2
        assert advice in capsys.readouterr().err


@pytest.mark.slow
def test_too_many_pairs_are_listed_against_the_best_and_corrected_for_all(runs, monkeypatch):
    whole = compared(runs / "first", runs / "second")
    monkeypatch.setattr("mibench.compare.standings.MOST_PAIRS", 2)
    monkeypatch.setattr("mibench.compare.meta_analysis.MOST_PAIRS", 2)
    short = compared(runs / "first", runs / "second")
    assert (len(whole["pairs"]), len(short["pairs"]), len(short["effects"])) == (6, 4, 6)
    for first, second in (short["pairs"][:2], short["pairs"][2:]):
        assert min(first["p_t_holm"], second["p_t_holm"]) == pytest.approx(min(1, 3 * first["p_t"], 3 * second["p_t"]))


@pytest.mark.slow
def test_a_sweep_over_models_is_a_table_to_report_and_gets_no_advice(runs, cli):
    printed = cli("compare", runs / "first", "output_dir=out")[1]
    assert "quote" not in printed + (runs / "first/report.html").read_text() + Path("out/report.html").read_text()
    record = json.loads((runs / "first/sweep.json").read_text())
    assert (record["setting_selections"], record["selected"]["n_settings"]) == ([], 3)


@pytest.mark.slow
def test_one_person_is_ranked_but_gives_no_effect(runs):
    record = compared(runs / "one_person")
    assert (len(record["models"]), [row["n"] for row in record["effects"]]) == (4, [4, 4])
    assert "With one subject" in Path("out/compare.md").read_text()
