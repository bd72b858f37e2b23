import re
from pathlib import Path
from statistics import fmean, stdev
from types import SimpleNamespace

import pytest
from threadpoolctl import threadpool_info

import mibench
from mibench.config.catalog import choices
from mibench.config.composing import compose
from mibench.config.request import Request
from mibench.core.threads import limited_threads
from mibench.papers import estimate
from mibench.papers.plan import Planner, load_paper
from tests.support import QUICK, SMALL, mlflow_runs, read_rows


@pytest.mark.slow
@pytest.mark.parametrize("name", choices("papers"))
def test_headline_rows_plan_and_only_a_windowed_papers_own_split_leaks(name):
    paper = load_paper(name)
    for row in Planner(paper, Request(["dataset=simulated", *QUICK]), quick=True).rows():
        for protocol, jobs in row.cells.items():
            if "another run" in row.name and protocol == "paper":
                assert "needs a run" in jobs  # simulated sessions have one run each
            else:
                assert jobs[0].config.splits_windows == (protocol == "paper" and "by_trial" in row.cells)


@pytest.mark.slow
@pytest.mark.parametrize("name", choices("papers"))
def test_every_row_names_real_settings(name):
    paper = load_paper(name)
    for row in paper["rows"]:
        parts = [paper.get("overrides", []), *(row.get(key, []) for key in ("overrides", "own", "full", "protocol"))]
        assert not compose([text for part in parts for text in part]).ignored


def test_altan_has_the_filter_as_written_and_no_filter():
    rows = Planner(load_paper("altan2021"), Request(["dataset=simulated", *QUICK]), quick=True).rows("LuELM 370")
    assert [row.cells["unseen"][0].config.preprocessing.l_freq for row in rows] == [30, None]


@pytest.mark.slow
def test_the_table_holds_the_runs_scores_and_resumes(cli, ready_store):
    arguments = [
        "reproduce",
        "tang2017",
        "--quick",
        "--rows",
        "SVM",
        "dataset=simulated",
        *SMALL,
        "jobs=1",
        "output_dir=t",
    ]
    status, output = cli(*arguments)
    assert status == 0
    assert all(
        part in output for part in ("Estimated time", "0.826", "ANOVA", "Simulated subjects", "5 subjects, not 2")
    )
    rows = read_rows("t/table.csv")
    for row in rows:
        for column in ("paper", "unseen"):
            assert float(row[column]) == mibench.load_run(Path("t", row[f"{column}_folder"])).metrics["accuracy"]
        assert f"{float(row['unseen']):.3f}" in Path("t/table.md").read_text()
    assert "0 folds still to fit" in cli(*arguments)[1]
    assert (
        sorted(run.data.metrics["published_accuracy"] for run in mlflow_runs())
        == [0.7717] * 2 + [0.8125] * 2 + [0.8261] * 2
    )
    assert "CSP + SVM, per subject, tang2017" in [run.info.run_name for run in mlflow_runs()]
    assert "table.md" in mlflow_runs(kind="sweep")[0].data.tags["mlflow.note.content"].splitlines()[0]


@pytest.mark.slow
def test_random_windows_are_marked_in_every_output(cli):
    _, output = cli(
        "reproduce",
        "majoros2021",
        "--quick",
        "--rows",
        "window 160",
        "dataset=simulated",
        *QUICK,
        "trainer.max_epochs=1",
        "output_dir=m",
    )
    (row,) = read_rows("m/table.csv")
    assert [row[f"{column}_leaky"] for column in ("paper", "by_trial", "unseen")] == ["True", "False", "False"]
    assert "LEAKY" in output
    assert "LEAKY" in Path("m/table.md").read_text()


@pytest.mark.slow
def test_several_seeds_give_a_mean_and_its_spread(cli):
    arguments = ["tang2017", "--rows", "CSP", "dataset=simulated", *QUICK, "dataset.effect=0.1", "output_dir=t"]
    assert cli("reproduce", *arguments, "seed=0,1,2")[0] == 0
    scores = [float(job["accuracy"]) for job in read_rows("t/sweep.csv") if job["protocol"] == "unseen subjects"]
    (row,) = read_rows("t/table.csv")
    assert (len(scores), float(row["unseen"]), float(row["unseen_sd"])) == pytest.approx(
        (3, fmean(scores), stdev(scores))
    )
    assert f"{fmean(scores):.3f} ± {stdev(scores):.3f}" in Path("t/table.md").read_text()


def test_altans_rows_keep_the_papers_rate_for_every_optimizer():
    rows = [row for row in load_paper("altan2021")["rows"] if row["name"].startswith("ConvNet")]
    assert {compose(row["overrides"]).optimizer.settings["lr"] for row in rows} == {0.001}


def test_the_estimate_times_one_core_however_many_there_are(monkeypatch):
    threads = []

    def clock():
        threads.append(max(pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"))
        return len(threads)

    monkeypatch.setattr(estimate, "time", SimpleNamespace(perf_counter=clock))
    with limited_threads(2):
        estimate._gflops()
    assert set(threads) == {1}


def test_an_estimate_stores_no_trials_and_plans_the_folds_that_the_run_does(cli, tmp_path):
    arguments = ["reproduce", "tang2017", "--rows", "power", "dataset=simulated", *QUICK]

    def plan(*flags):
        status, output = cli(*arguments, *flags)
        assert status == 0, output
        return re.search(r"\d+ rows?, \d+ jobs?, \d+ folds?", output)[0]

    estimated = plan("--estimate")
    assert not list(tmp_path.glob(".cache/*/trials/*"))
    assert plan() == estimated
    assert plan("--estimate").endswith(" 0 folds") and not estimated.endswith(" 0 folds")
