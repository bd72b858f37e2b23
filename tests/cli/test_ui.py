import json
from contextlib import suppress
from urllib.parse import quote

import pytest
from playwright.sync_api import TimeoutError as PageTimeout

import mibench
from tests.support import SMALL, answers, finish, free_port, kill_tree, mlflow_runs, start, wait_for


def shown_rows(page, count):
    """Return the rows of the table of runs, with the cells that are visible without scrolling, by column id."""
    page.locator(f".ag-center-cols-container .ag-row[row-index='{count - 1}']").wait_for()
    return page.evaluate("""() => {
        const rows = [];
        for (const cell of document.querySelectorAll('.ag-row .ag-cell')) {
            const row = rows[cell.closest('.ag-row').getAttribute('row-index')] ??= {};
            const id = cell.getAttribute('col-id'), box = cell.getBoundingClientRect();
            const isSeen = cell.contains(document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2));
            if (isSeen) row[id.includes('Name') ? 'name' : id] = cell.innerText.split('\\n').pop();
        }
        return rows;
    }""")


def test_the_ui_opens_on_a_sweeps_scores_and_charts_them(browser, ready_store, tmp_path):
    sweep = mibench.sweep(
        *SMALL, "jobs=1", "trainer.max_epochs=1", "protocol.folds=2", "model.neurons=range(50,151,50)"
    )
    port, runs = free_port(), mlflow_runs()
    ui = start("ui", "--no-browser", "--port", str(port))
    try:
        address = next(line for line in ui.stdout if "http://" in line).split()[-1]
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        page.set_default_timeout(120_000)
        page.goto(address)
        page.get_by_text("sweep of model.neurons").first.wait_for()
        rows = shown_rows(page, len(sweep.runs) + 1)
        page.screenshot(path=tmp_path / "runs.png")
        assert rows[0]["name"].startswith("sweep of model.neurons")
        for run in sweep.runs:
            (row,) = (row for row in rows if row["name"] == run.name)
            assert row["params.`model.neurons`"] == str(run.config["model"]["neurons"])
            assert row["tags.`caveats`"] == (", ".join(one["code"] for one in run.result["caveats"]) or "none")
            for name in ("accuracy", "accuracy_low", "accuracy_high"):
                assert float(row[f"metrics.`{name}`"].rstrip(".")) == pytest.approx(run.metrics[name], abs=0.01)

        ids, experiments = [run.info.run_id for run in runs], [runs[0].info.experiment_id]
        query = f"runs={quote(json.dumps(ids))}&experiments={quote(json.dumps(experiments))}"
        page.goto(f"http://127.0.0.1:{port}/#/compare-runs?{query}")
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
        page.screenshot(path=tmp_path / "chart.png")
        expected = {run.config["model"]["neurons"]: run.metrics["accuracy"] for run in sweep.runs}
        assert dict(zip(map(int, x), y, strict=True)) == expected

        ui.terminate()
        assert finish(ui)[0] == 0
        wait_for(lambda: not answers(f"http://127.0.0.1:{port}/health"), 30)
    finally:
        kill_tree(ui.pid)
