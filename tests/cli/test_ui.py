"""The MLflow UI that `mibench ui` opens, in a real browser at 1280 px. The data is simulated."""

import json
import re
import shutil
import sys
from contextlib import chdir, contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import quote

import pytest
from playwright.sync_api import TimeoutError as PageTimeout
from playwright.sync_api import expect

import mibench
from mibench.cli.main import main
from mibench.tracking import store
from tests.released.checks import unpack
from tests.support import (
    OWN_MODELS,
    SMALL,
    answers,
    finish,
    free_port,
    kill_tree,
    mlflow_runs,
    mlflow_server,
    start,
    wait_for,
)

CSP = [*SMALL, "jobs=1", "model=csp_lda", "dataset.effect=0.1"]
LEAKY = ["protocol=kfold", "protocol.split_windows=true", "preprocessing.window=1"]
MARKUP = "<b>a</b> *b* _c_ [d](e) `f` :smile: @g www.example.org & \\ $h$ ~~i~~"
SCORES = [f"metrics.`{name}`" for name in ("accuracy", "accuracy_low", "accuracy_high", "chance")]
KINDS = ("run", "sweep", "audit", "model")


@contextmanager
def ui_in(folder):
    """Start `mibench ui`, and yield the address that it prints."""
    port = free_port()
    ui = start("ui", "--no-browser", "--port", str(port), cwd=folder)
    try:
        yield next(line for line in ui.stdout if "http://" in line).split()[-1]
        ui.terminate()
        assert finish(ui)[0] == 0
        wait_for(lambda: not answers(f"http://127.0.0.1:{port}/health"), 30)
    finally:
        kill_tree(ui.pid)


@pytest.fixture(scope="module")
def study(tmp_path_factory, empty_database):
    """The UI of a working folder with every kind of run. The folder was moved after they were made."""
    folder = tmp_path_factory.mktemp("ui")
    (before := folder / "before").mkdir()
    shutil.copy(empty_database, before / "mlflow.db")
    with chdir(before), pytest.MonkeyPatch.context() as patch:
        patch.setenv("MIBENCH_CACHE", str(folder / "cache"))
        patch.setattr("sys.path", list(sys.path))
        patch.delenv("MLFLOW_TRACKING_URI", raising=False)
        mibench.run(*CSP, *LEAKY, f"mlflow.tags.note={MARKUP}", f"mlflow.tags.path={'/folder' * 40}")
        mibench.run(*CSP, "dataset.subjects=1-3", "protocol=loso")
        main(["run", *OWN_MODELS, *SMALL, "jobs=1", "model=moody", "model.mood=raise"])
        main(["audit", *CSP, "dataset.gaze=3"])
        mibench.train(*CSP, "output_dir=model")
        main(["export", "model", "--mlflow"])
        sweep = mibench.sweep(*SMALL, "jobs=1", "trainer.max_epochs=1", "protocol.folds=2", "model.neurons=50,100,150")
        jobs = {run.config["model"]["neurons"]: run.metrics for run in sweep.runs}
    after = before.rename(folder / "after")
    with ui_in(after) as address:
        uri = store.sqlite_uri(after / "mlflow.db")
        runs = [run for kind in KINDS for run in mlflow_runs(uri, kind)]
        yield SimpleNamespace(address=address, root=address.partition("#")[0], jobs=jobs, runs=runs)


@pytest.fixture
def page(browser):
    """A page of a browser that has not seen the UI before."""
    context = browser.new_context(viewport={"width": 1280, "height": 900})
    context.set_default_timeout(60_000)
    expect.set_options(timeout=60_000)
    yield context.new_page()
    context.close()


def shown_rows(page, count):
    """Return the rows of the table of runs, with the cells that are visible without scrolling, by column id."""
    page.locator(f".ag-row[row-index='{count - 1}'] [col-id='{SCORES[0]}']").wait_for()
    page.wait_for_timeout(500)  # The columns get their order and widths after the rows are drawn.
    return page.evaluate("""() => {
        const rows = [];
        for (const cell of document.querySelectorAll('.ag-row .ag-cell')) {
            const row = rows[cell.closest('.ag-row').getAttribute('row-index')] ??= {};
            const id = cell.getAttribute('col-id'), box = cell.getBoundingClientRect();
            const isSeen = cell.contains(document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2));
            if (isSeen) row[id.includes('Name') ? 'name' : id] = cell.innerText.split('\\n').pop();
            if (id.includes('Name')) row.indent = cell.querySelector('a').getBoundingClientRect().x;
        }
        return rows;
    }""")


def open_run(page, root, run):
    page.goto(f"{root}#/experiments/{run.info.experiment_id}/runs/{run.info.run_id}")
    page.get_by_text(run.info.run_id).first.wait_for()


def assert_page_fits(page):
    """The values of the metrics or parameters, and the panel beside them, must be on the screen."""
    for part in (page.get_by_role("columnheader", name="Value").first, page.get_by_text("About this run")):
        box = part.bounding_box()
        assert 0 < box["x"] < 1200


def test_the_table_has_the_scores_with_jobs_under_their_sweep(page, study):
    page.goto(study.address)
    sweep, *jobs, model, audit, failed, few, leaky = shown_rows(page, 9)
    assert sweep["name"].startswith("sweep of model.neurons")
    assert sorted(job["name"].partition(",")[0] for job in jobs) == sorted(f"neurons={width}" for width in study.jobs)
    for job in jobs:
        metrics = study.jobs[int(re.search(r"\d+", job["name"])[0])]
        assert job["indent"] > sweep["indent"] == model["indent"]
        for column in SCORES[:3]:
            assert float(job[column]) == round(metrics[column.split("`")[1]], 4)
    assert all(len(row[column]) <= 6 for row in (sweep, *jobs, audit, few, leaky) for column in SCORES)
    assert (float(audit[SCORES[0]]) > 0, "gaze" in audit["tags.`flagged`"]) == (True, True)
    assert (few[SCORES[1]], few[SCORES[2]], few["tags.`caveats`"]) == ("-", "-", "few_subjects")
    assert (leaky["tags.`caveats`"].startswith("INVALID"), failed[SCORES[0]]) == (True, "-")


def test_the_scores_stay_after_a_reload_back_and_the_breadcrumbs(page, study):
    def scores():
        return [[row[column] for column in ("name", "tags.`caveats`", *SCORES)] for row in shown_rows(page, 9)]

    def open_a_job():
        page.get_by_role("link", name="neurons=50,").click()
        page.get_by_text("About this run").wait_for()
        expect(page.get_by_role("link", name="Evaluation runs")).to_have_count(0)
        expect(page.get_by_role("link", name="Model registry")).to_be_visible()

    page.goto(study.address)
    first = scores()
    page.reload()
    assert scores() == first
    open_a_job()
    page.go_back()
    assert scores() == first
    for breadcrumb in ("Runs", "mibench"):
        open_a_job()
        page.reload()
        page.get_by_role("main").get_by_role("link", name=breadcrumb, exact=True).first.click()
        assert scores() == first


def test_a_column_that_the_user_hides_stays_hidden(page, study):
    page.goto(study.address)
    shown_rows(page, 9)
    page.get_by_role("button", name="Columns").first.click()
    page.get_by_placeholder("Search columns").fill("accuracy_low")
    page.locator("[class*=tree-checkbox-checked]").last.click()
    expect(page.locator(f".ag-row [col-id='{SCORES[1]}']")).to_have_count(0)
    page.reload()
    assert {SCORES[0], SCORES[1], SCORES[2]} & shown_rows(page, 9)[0].keys() == {SCORES[0], SCORES[2]}


def test_every_kind_of_run_has_a_page_that_fits_and_shows_text_as_text(page, study):
    descriptions = {}
    for run in study.runs:
        open_run(page, study.root, run)
        assert_page_fits(page)
        descriptions[run.info.run_name] = page.get_by_test_id("note-editor-preview-content").text_content()
    (leaky,), (sweep,) = ([text for name, text in descriptions.items() if word in name] for word in ("LEAKY", "sweep"))
    assert leaky.startswith("LEAKY accuracy") and MARKUP in leaky.replace("\\\\", "\\")
    assert re.match(r"The sweep's score is .* For a final model, use model.neurons=\d+\.", sweep)


def test_the_artifacts_are_there_after_the_folder_has_moved(page, study):
    open_run(page, study.root, next(run for run in study.runs if "LEAKY" in run.info.run_name))
    page.get_by_role("tab", name="Artifacts").click()
    page.get_by_text("config.yaml").first.click()
    expect(page.get_by_text("split_windows").first).to_be_visible()


def test_compare_charts_a_sweep_and_shows_no_fold_as_the_score(page, study):
    runs = [run for run in study.runs if "mlflow.parentRunId" in run.data.tags]
    ids, experiments = [run.info.run_id for run in runs], [runs[0].info.experiment_id]
    page.goto(f"{study.root}#/compare-runs?runs={quote(json.dumps(ids))}&experiments={quote(json.dumps(experiments))}")
    page.get_by_role("tab", name="Scatter Plot").click()
    plot = page.locator(".js-plotly-plot:visible").filter(has_text="model.neurons")
    for _ in range(4):  # On a busy machine, the chart may ignore the first choice of axes.
        for axis, name in (("X-axis:", "model.neurons"), ("Y-axis:", "accuracy")):
            page.get_by_role("combobox", name=axis).click()
            page.get_by_role("option", name=name, exact=True).click()
        with suppress(PageTimeout):
            plot.wait_for(timeout=20_000)
            break
    x, y = plot.evaluate("plot => [plot.data[0].x, plot.data[0].y]")
    expected = {width: round(metrics["accuracy"], 4) for width, metrics in study.jobs.items()}
    assert dict(zip(map(int, x), y, strict=True)) == expected
    names = page.locator(".ReactVirtualized__Grid a").all_inner_texts()
    assert names[:6] == ["accuracy", "accuracy_high", "accuracy_low", "auc", "auc_micro", "balanced_accuracy"]
    assert names[6:8] == ["calibration_error", "chance"]
    assert not [name for name in names if "accuracy" in name and "fold" in name and not name[-1].isdigit()]


def test_a_store_that_a_release_wrote_elsewhere_has_pages_that_fit(page, tmp_path):
    unpack(Path(__file__).parents[1] / "released/131dca8", tmp_path, "/FIXTURES")
    with ui_in(tmp_path) as address:
        open_run(
            page, address.partition("#")[0], next(run for run in mlflow_runs() if "INVALID" in run.data.tags["caveats"])
        )
        assert_page_fits(page)
        page.get_by_role("tab", name="Artifacts").click()
        expect(page.get_by_text("predictions.csv").first).to_be_visible()


def test_on_another_server_the_printed_steps_keep_the_scores(page, cli, empty_database, tmp_path, monkeypatch):
    shutil.copy(empty_database, "server.db")
    with mlflow_server(tmp_path) as server:
        monkeypatch.setenv("MLFLOW_TRACKING_URI", server)
        mibench.run(*CSP)
        status, shown = cli("ui", "--no-browser")
        keep, mode = re.findall(r"press '(.*?)'", shown)
        page.goto(re.search(r"http\S+", shown)[0])
        page.get_by_role("button", name=keep).click()
        page.reload()
        assert (status, SCORES[0] in shown_rows(page, 1)[0]) == (0, True)
        open_run(page, f"{server}/", *mlflow_runs())
        assert_page_fits(page)
        page.get_by_text(mode, exact=True).click()
        open_run(page, f"{server}/", *mlflow_runs())
        page.reload()
        expect(page.get_by_role("link", name="Model registry")).to_be_visible()
