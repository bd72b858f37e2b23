import csv
import json
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
from sklearn.calibration import calibration_curve

from mibench.cli.main import main
from mibench.evaluation.predictions import Predictions
from mibench.reporting import figures

CLASSES, SUBJECTS = ["<b>x</b>", "=1+1"], ["<i>s</i>", "=2+2", r"$\frac$ {{7*7}}"]
QUIET = ["model=csp_lda", "protocol.folds=3", "jobs=1", "mlflow.enabled=false"]
DATASET = f"""
import numpy as np
from mibench.data.dataset import Dataset, Inventory
from mibench.data.recording import Event, Recording

class Odd(Dataset):
    def inventory(self):
        return Inventory(notes=("<b>note</b>",))

    def class_names(self):
        return {tuple(CLASSES)!r}

    def recordings(self):
        rng = np.random.default_rng(0)
        for subject in {SUBJECTS!r}:
            signals = rng.normal(size=(20, 3, 256))
            signals[::2, 0] *= 1.1
            events = tuple(Event(np.nan, name, name) for name in self.class_names() * 10)
            yield Recording(signals=signals, sfreq=128, ch_names=("C3", "C4", "<b>$^$"), events=events, subject=subject)
"""


@pytest.fixture(scope="session")
def results(tmp_path_factory):
    """Write a run, a sweep, an audit and a comparison of data whose names are all HTML, LaTeX or formulas."""
    root = tmp_path_factory.mktemp("pages")
    (root / "conf/dataset").mkdir(parents=True)
    (root / "conf/odd_names.py").write_text(DATASET)
    (root / "conf/dataset/odd.yaml").write_text("_target_: odd_names.Odd\n")
    words = ["--config-dir", str(root / "conf"), "dataset=odd", *QUIET]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MIBENCH_CACHE", str(root / ".cache"))
        patch.chdir(root)
        assert main(["run", *words, "preprocessing.window=1", "mlflow.run_name==1+1 <b>x</b>", "output_dir=run"]) == 0
        assert main(["run", "-m", *words, "model.features.n_filters=1,2", "output_dir=sweep"]) == 0
        assert main(["audit", *words, "output_dir=audit"]) == 0
        result = json.loads(Path("run/result.json").read_text())
        Path("run/result.json").write_text(json.dumps(result | {"name": "=1+1 <b>x</b>"}))
        assert main(["compare", "run", "sweep", "output_dir=compare"]) == 0
    return root


@pytest.fixture
def copied_run(results):
    return Path(shutil.copytree(results / "run", "run"))


@pytest.mark.parametrize(("kind", "n_pictures"), [("run", 5), ("sweep", 5), ("audit", 7), ("compare", 1)])
def test_a_page_stands_alone_in_a_browser_and_keeps_names_as_text(results, browser, kind, n_pictures):
    alone = Path(shutil.copy(results / kind / "report.html", "sent.html")).absolute().as_uri()
    page, requests, console_messages = browser.new_page(viewport={"width": 400, "height": 800}), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: console_messages.append(message.text))
    page.goto(alone)
    assert (requests, console_messages) == ([alone], [])
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * n_pictures
    assert page.evaluate("document.documentElement.scrollWidth") <= 400
    assert page.locator("b, i, script").count() == 0
    assert all(name in page.inner_text("body") for name in CLASSES)
    if kind == "run":
        page.get_by_text("Scores per subject").click()
        assert all(name in page.inner_text("body") for name in SUBJECTS)
        result = json.loads((results / "run/result.json").read_text())
        scores = [result["metrics"], *result["subjects"].values()]
        assert all(f"{one['accuracy']:.1%}" in page.inner_text(".headline") for one in scores)
        assert "8-32 Hz" in page.inner_text("#methods")
        assert main([*shlex.split(page.inner_text("#command"))[1:], "output_dir=again"]) == 0
        assert Path("again/predictions.csv").read_bytes() == (results / "run/predictions.csv").read_bytes()
    page.close()


def test_no_table_holds_a_formula_or_markup(results):
    tables = list(results.rglob("*.csv"))
    assert {"compare.csv", "pairs.csv", "subjects.csv", "shuffled_labels.csv"} <= {path.name for path in tables}
    for path in tables:
        assert not [cell for row in csv.reader(path.read_text().splitlines()) for cell in row if cell.startswith("=")]
    assert "=1+1 &lt;b&gt;x&lt;/b&gt;" in (results / "compare/compare.md").read_text()
    assert r"=1+1 \textless{}b\textgreater{}x" in (results / "compare/compare.tex").read_text()


@pytest.mark.parametrize("kind", ["sweep", "audit"])
def test_report_writes_the_same_page_from_the_folder_alone(results, kind):
    assert main(["report", str(results / kind), "output_dir=sent"]) == 0
    assert Path("sent/report.html").read_text() == (results / kind / "report.html").read_text()


def test_report_shows_learning_curves_where_a_network_was_trained(copied_run):
    (copied_run / "history.csv").write_text("fold,epoch,train_loss,validation_loss\n1,1,0.7,0.7\n1,2,0.5,0.6\n")
    assert main(["report", "run"]) == 0
    assert 'alt="Learning curves"' in Path("run/report.html").read_text()


def test_report_refuses_what_is_not_one_result(results, copied_run, capsys):
    cases = {("nowhere",): "does not exist", (".",): "mibench compare", ("run", "run"): "one folder"}
    for words, advice in (cases | {(str(results / "audit"), "output_dir=run"): "other results"}).items():
        assert main(["report", *words]) == 2
        assert advice in capsys.readouterr().err


@pytest.mark.parametrize(("delimiter", "encoding"), [(";", "utf-8-sig"), ("\t", "utf-16")])
def test_predictions_saved_by_a_spreadsheet_are_read_right(copied_run, delimiter, encoding):
    path = copied_run / "predictions.csv"
    before, rows = Predictions.read(path), list(csv.reader(path.read_text().splitlines()))
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(
            [[c.replace(".", ",") for c in row] for row in [*rows, [""] * 9]]
        )
    assert Predictions.read(path).table() == before.table()
    assert set(before.columns["subject"]) == set(SUBJECTS)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda lines: lines[:-1], "59 trials, not 60"),
        (lambda lines: [*lines, lines[-1]], "labels or predictions differ"),
        (lambda lines: [line.replace("'=2+2", "4") for line in lines], "subject =2+2"),
        (lambda lines: [*lines[:-1], lines[-1] + "x"], "data row 60"),
        (lambda lines: ["My results", *lines], "not the header"),
        (lambda lines: [], "no rows"),
    ],
)
def test_edited_predictions_are_refused(copied_run, capsys, edit, cause):
    path = copied_run / "predictions.csv"
    path.write_text("\n".join(edit(path.read_text().splitlines())))
    for command in ("report", "compare"):
        assert main([command, "run"]) == 2
        assert cause in capsys.readouterr().err


def test_the_reliability_diagram_agrees_with_scikit_learn():
    rng = np.random.default_rng(0)
    table = Predictions({}, rng.integers(0, 3, 500), rng.dirichlet([1, 1, 1], 500), ("a", "b", "c"))
    accuracy, confidence = calibration_curve(table.correct, table.probabilities.max(axis=1), n_bins=10)
    assert np.stack(figures.reliability_points(table)[:2]) == pytest.approx(np.stack([confidence, accuracy]))


def test_reused_axes_keep_nothing_of_the_previous_figure(results):
    first, second = (Predictions.read(results / "run" / name) for name in ("predictions.csv", "validation.csv"))
    for draw in (figures.confusion_png, figures.roc_png):
        before, other, after = map(draw, (first, second, first))
        assert before == after != other
