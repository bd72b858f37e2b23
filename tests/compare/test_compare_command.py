import json
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.metrics import roc_auc_score
from statsmodels.stats.contingency_tables import mcnemar
from statsmodels.stats.multitest import multipletests

from mibench.cli.main import main
from tests.support import QUIET

pytestmark = pytest.mark.slow

SMALL = ["model=csp_lda", "dataset.subjects=1-6", "dataset.sessions=1", "dataset.trials=20", "dataset.n_chans=8"]
SMALL += ["dataset.effect=0.15", "jobs=1", "mlflow.enabled=false"]
ONE_SUBJECT = ["dataset.subjects=1", "dataset.trials=40", "protocol=within_subject"]
RUNS = {
    "sweep": ["-m", "model.features.n_filters=1,2,4,8"],
    "aligned": ["preprocessing.align=euclidean", "dataset.channels=[C3,C4]"],
    "pooled": ["protocol=kfold"],
    "leaky": ["protocol=kfold", "protocol.split_windows=true", "preprocessing.window=1"],
    "other_data": ["dataset.seed=1"],
    "long": ["preprocessing.tmin=-3.3"],
    "few_trained": ["dataset.subjects=3-6", "protocol=holdout", "protocol.test_subjects=4-6"],
    "many_trained": ["protocol=holdout", "protocol.test_subjects=4-6"],
    "alone_csp": ONE_SUBJECT,
    "alone_slow": [*ONE_SUBJECT, "model=slow_lda"],
}


@pytest.fixture(scope="session")
def runs(tmp_path_factory):
    root = tmp_path_factory.mktemp("compared")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MIBENCH_CACHE", str(root / ".cache"))
        for name, overrides in RUNS.items():
            assert main(["run", *SMALL, *overrides, f"output_dir={root / name}"]) == 0
    return root


def compared(*words):
    assert main(["compare", *map(str, words), "output_dir=out"]) == 0
    return json.loads(Path("out/compare.json").read_text())


def table_of(folder, name="predictions"):
    table = pd.read_csv(folder / f"{name}.csv")
    return table.assign(correct=table.label == table.predicted)


def jobs_of(sweep):
    return {json.loads(path.read_text())["name"]: path.parent for path in sorted(sweep.glob("*/result.json"))}


def test_paired_tests_agree_with_scipy_and_statsmodels(runs):
    compared(runs / "sweep")
    scores = {name: table_of(job).groupby("subject").correct.mean() for name, job in jobs_of(runs / "sweep").items()}
    pairs, board = pd.read_csv("out/pairs.csv"), pd.read_csv("out/compare.csv")
    tests = [stats.ttest_rel(scores[pair.run], scores[pair.against]) for pair in pairs.itertuples()]
    assert len(tests) == 6
    assert pairs.difference_low.tolist() == pytest.approx([test.confidence_interval().low for test in tests])
    assert pairs.p_t_holm.tolist() == pytest.approx(multipletests([t.pvalue for t in tests], method="holm")[1].tolist())
    assert board.accuracy.tolist() == pytest.approx([scores[name].mean() for name in board.run])
    assert board.accuracy.is_monotonic_decreasing


def test_a_sweep_is_scored_by_each_folds_choice_on_validation(runs, capsys):
    (selection,) = compared(runs / "sweep")["selections"]
    jobs = jobs_of(runs / "sweep")
    validation = pd.DataFrame(
        {name: table_of(job, "validation").groupby("fold").correct.mean() for name, job in jobs.items()}
    )
    chosen = pd.concat(table_of(jobs[name]).query(f"fold == {n}") for n, name in validation.idxmax(axis=1).items())
    best = max(table_of(job).correct.mean() for job in jobs.values())
    assert selection["accuracy"] == pytest.approx(chosen.correct.mean())
    assert selection["overstatement"] == pytest.approx(best - chosen.correct.mean())
    sentence = f"scores {chosen.correct.mean():.3f}"
    assert sentence in capsys.readouterr().out
    assert sentence in (runs / "sweep/report.html").read_text()


def test_one_subject_is_compared_over_trials(runs):
    (pair,) = compared(runs / "alone_csp", runs / "alone_slow")["pairs"]
    counts = pd.crosstab(table_of(runs / "alone_csp").correct, table_of(runs / "alone_slow").correct)
    assert (pair["unit"], pair["n"]) == ("trial", 40)
    # The folds share training trials, for which the variance is taken 1.6 times.
    assert pair["p_wilcoxon"] == pytest.approx(
        2 * stats.norm.cdf(stats.norm.ppf(mcnemar(counts).pvalue / 2) / 1.6**0.5)
    )
    t = stats.ttest_rel(
        *(table_of(runs / name).correct.astype(float) for name in ("alone_csp", "alone_slow"))
    ).statistic
    assert pair["p_t"] == pytest.approx(2 * stats.t.sf(abs(t) / 1.6**0.5, 39))


def test_another_metric_of_one_subject_gets_the_jackknifes_interval(runs):
    (pair,) = compared(runs / "alone_csp", runs / "alone_slow", "metric=auc")["pairs"]
    tables = [table_of(runs / name) for name in ("alone_csp", "alone_slow")]

    def gap(rows):
        first, second = (roc_auc_score(one.label[rows] == "left_hand", one.p_left_hand[rows]) for one in tables)
        return first - second

    error = (39 * np.var([gap(np.arange(40) != row) for row in range(40)])) ** 0.5
    assert abs(pair["difference"]) == pytest.approx(abs(gap(slice(None))))
    assert pair["difference_high"] - pair["difference"] == pytest.approx(stats.t.ppf(0.975, 39) * error * 1.6**0.5)


def test_the_same_test_trials_are_compared_whatever_was_trained_on(runs, capsys):
    (pair,) = compared(runs / "few_trained", runs / "many_trained")["pairs"]
    scores = [table_of(runs / name).groupby("subject").correct.mean() for name in ("few_trained", "many_trained")]
    assert pair["p_t"] == pytest.approx(stats.ttest_rel(*scores).pvalue)
    assert {pair["model"], pair["against_model"]} == {f"csp_lda, dataset.subjects={ids}" for ids in ("1-6", "3-6")}


def test_a_repeated_run_counts_once_unless_it_is_all_there_is(runs, capsys):
    shutil.copytree(runs / "pooled", "twin")
    Path("twin/result.json").write_text(json.dumps(json.loads(Path("twin/result.json").read_text()) | {"id": "twin"}))
    assert len(compared("twin", runs / "pooled", runs / "aligned")["pairs"]) == 1
    assert "count once" in capsys.readouterr().out
    assert [pair["difference"] for pair in compared("twin", runs / "pooled")["pairs"]] == [0]


@pytest.mark.parametrize("other", ["leaky", "other_data", "alone_csp"])
def test_other_trials_and_leaky_runs_are_ranked_apart(runs, capsys, other):
    result = compared(runs / other, runs / "pooled")
    assert [(run["group"], run["rank"]) for run in result["runs"]] == [(1, 1), (2, 1)]
    assert not result["pairs"]
    files = [Path("out", name).read_text() for name in ("compare.md", "compare.tex", "report.html")]
    for text in (capsys.readouterr().out, *files):
        assert "Not comparable" in text
        assert "simulated" in text
        assert ("LEAKY" in text) == (other == "leaky")


def test_protocols_and_the_use_of_test_signal_are_marked(runs):
    notes = sorted(run["note"] for run in compared(runs / "aligned", runs / "pooled", runs / "pooled")["runs"])
    assert notes == ["simulated, kfold with 10 folds", "uses test signal, simulated, subject_independent with 5 folds"]


def test_a_table_names_runs_by_what_differs(runs):
    compared(runs / "sweep")
    assert "| csp\\_lda, features.n\\_filters=4 |" in Path("out/compare.md").read_text()


def test_a_few_dropped_trials_leave_a_marked_comparison_on_the_rest(runs):
    whole, kept = table_of(runs / "pooled"), table_of(runs / "long")[["subject", "trial"]]
    assert 0 < len(whole) - len(kept) <= 6
    (row,) = (run for run in compared(runs / "pooled", runs / "long")["runs"] if "kfold" in run["run"])
    assert row["accuracy"] == pytest.approx(whole.merge(kept).correct.mean())
    assert f"{len(kept)} of its 120 trials" in row["note"]


def test_an_unfinished_run_is_left_out_of_a_folder_and_refused_by_name(runs, capsys):
    shutil.copytree(runs / "sweep", "copy")
    job = next(iter(jobs_of(Path("copy")).values()))
    (job / "result.json").write_text('{"format_version": 1, "status": "interrupted"}')
    assert len(compared("copy")["runs"]) == 3
    assert "Left out" in capsys.readouterr().out
    assert main(["compare", str(job)]) == 2


def test_bad_input_names_the_fix_and_overwrites_nothing(runs, capsys):
    Path("empty").mkdir()
    cases = {
        ("nowhere",): "does not exist",
        ("empty",): "holds no run",
        ("output_dir=x",): "Name the runs",
        ("mlflow.experiment=x",): "MLFLOW_TRACKING_URI",
        (str(runs / "pooled"), f"output_dir={runs / 'pooled'}"): "Choose another output_dir",
    }
    for words, advice in cases.items():
        assert main(["compare", *words]) == 2
        assert advice in capsys.readouterr().err
    assert [path.name for path in Path().iterdir()] == ["empty"]


def test_an_mlflow_experiment_is_compared_even_without_its_folders(runs, capsys):
    name = "it's `odd` %"
    logged = ["mlflow.enabled=true", f'mlflow.experiment="{name}"', "output_dir=gone"]
    assert main(["run", *SMALL, *RUNS["sweep"], *logged]) == 0
    expected = compared("gone")
    shutil.rmtree("gone")
    found = compared(f"mlflow.experiment={name}")
    assert (found["runs"], found["selections"]) == (expected["runs"], expected["selections"])
    assert main(["compare", "mlflow.experiment=other"]) == 2
    assert name in capsys.readouterr().err


def test_a_member_of_a_pool_is_compared_with_its_dataset_alone(runs, cli):
    tested = "simulated member_name=lab subjects=1-6 sessions=1 trials=20 n_chans=8 effect=0.15"
    other = "simulated member_name=public subjects=1-3 sessions=1 trials=20 n_chans=8 seed=7"
    pool = [
        "model=csp_lda",
        "dataset=pool",
        f"dataset.members=['{other}','{tested}']",
        "protocol=cross_dataset",
        *QUIET,
    ]
    printed = cli("run", "-m", *pool, "protocol.test_datasets=2", "protocol.max_subjects=2,3", "output_dir=curve")[1]
    assert "quote" not in printed
    for key in ("dataset.root", "dataset.members.lab.root", "dataset.members.2.root"):
        status, message = cli("run", "--config-path", next(iter(jobs_of(Path("curve")).values())), f"{key}=moved")
        assert (status, "dataset.members.1.root for lab" in message) == (2, True), message
    printed = cli("run", *pool, "output_dir=both")[1]
    by_member = table_of(Path("both")).assign(member=lambda rows: rows.subject.str.split(":").str[0]).groupby("member")
    for name, rows in by_member:
        assert re.search(rf"{name} +\d +{len(rows)} +{rows.correct.mean():.3f}", printed)

    record = compared("curve", "both", runs / "pooled")
    assert sorted(row["group"] for row in record["runs"]) == [1, 1, 1, 2]
    table = pd.read_csv("out/subjects.csv", index_col="subject").iloc[:6]
    assert table.index.tolist() == [*"123456"]
    (column,) = (name for name in table if name.endswith("protocol.max_subjects=2"))
    expected = table_of(next(iter(jobs_of(Path("curve")).values()))).groupby("subject").correct.mean()
    assert table[column].tolist() == pytest.approx(expected.tolist())


def test_report_draws_a_comparisons_figures_without_its_runs(runs, cli):
    shutil.copytree(runs / "sweep", "gone")
    compared("gone", "figures=svg")
    shutil.rmtree("gone")
    assert cli("report", "out", "figures=svg", "output_dir=sent")[0] == 0
    for name in ("ranking-1.svg", "report.html"):
        assert Path("sent", name).read_bytes() == Path("out", name).read_bytes()
    assert "features.n_filters=8" in Path("sent/ranking-1.svg").read_text()
