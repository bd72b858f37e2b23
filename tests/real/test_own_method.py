"""The example in docs/examples/own-method, against what docs/own-method.md says of it."""

import ast
import re
import runpy

import pytest

import mibench
from mibench.audit.record import Audit
from tests.real.test_scores import eegmmi16
from tests.support import OWN_METHOD, QUICK, QUIET


@pytest.mark.parametrize("path", sorted(OWN_METHOD.glob("*.py")), ids=lambda path: path.name)
def test_it_imports_nothing_of_mibench(path):
    tree = ast.parse(path.read_bytes())
    imports = [ast.unparse(node) for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]
    assert imports
    assert not [line for line in imports if "mibench" in line]


def test_its_score_on_eegmmi16(real_data):
    (shown,) = re.findall(r"accuracy of (0\.\d+)", (OWN_METHOD.parents[1] / "own-method.md").read_text("utf-8"))
    run = mibench.run("experiment=adversarial", *eegmmi16(real_data), config_dir=OWN_METHOD)
    assert run.metrics["accuracy"] == pytest.approx(float(shown), abs=0.03)
    assert [caveat["code"] for caveat in run.result["caveats"]] == ["test_signal"]


def test_the_whole_study_has_a_part_of_each_kind(real_data, tmp_path):
    (shown,) = re.findall(r"accuracy of (0\.\d+)", (OWN_METHOD.parents[1] / "own-parts.md").read_text("utf-8"))
    runpy.run_path(OWN_METHOD / "to_lab_format.py")["convert"](real_data / "eegmmi16", tmp_path / "lab")
    run = mibench.run("experiment=whole_study", "dataset.root=lab", *QUIET, config_dir=OWN_METHOD)
    assert run.metrics["accuracy"] == pytest.approx(float(shown), abs=0.03)
    assert [caveat["code"] for caveat in run.result["caveats"]] == ["test_signal"]
    assert (len(run.result["folds"]), run.result["n_subjects"]) == (2, 32)
    is_right = run.predictions.label == run.predictions.predicted
    assert run.metrics["worst_recall"] == pytest.approx(is_right.groupby(run.predictions.label).mean().min())
    parts = {"read_lab", "mark_loud_channels", "Clip", "LaterSubjects", "worst_recall"}
    assert {f"parts.{name}" for name in parts} <= run.result["users_code"].keys()


@pytest.mark.slow
def test_its_audit_finds_a_planted_rhythm_and_nothing_in_shuffled_labels(cli, tmp_path):
    overrides = [*QUICK, "experiment=adversarial", "trainer.max_epochs=10", "trainer.batch_size=16", "output_dir=out"]
    status, output = cli("audit", "--config-dir", OWN_METHOD, *overrides)
    assert status == 0, output
    audit = Audit.read(tmp_path / "out")
    assert audit.run["accuracy"] > 0.85
    assert audit.controls["shuffled_labels"]["accuracy"] < 0.65
