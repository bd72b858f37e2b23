"""The example in docs/examples/own-method, against what docs/own-method.md says of it."""

import ast
import re

import pytest

import mibench
from mibench.audit.record import Audit
from tests.real.test_scores import eegmmi16
from tests.support import OWN_METHOD, QUICK


def test_it_imports_nothing_of_mibench():
    tree = ast.parse((OWN_METHOD / "adversarial.py").read_bytes())
    imports = [ast.unparse(node) for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]
    assert imports
    assert not [line for line in imports if "mibench" in line]


def test_its_score_on_eegmmi16(real_data):
    (shown,) = re.findall(r"accuracy of (0\.\d+)", (OWN_METHOD.parents[1] / "own-method.md").read_text("utf-8"))
    run = mibench.run("experiment=adversarial", *eegmmi16(real_data), config_dir=OWN_METHOD)
    assert run.metrics["accuracy"] == pytest.approx(float(shown), abs=0.03)
    assert [caveat["code"] for caveat in run.result["caveats"]] == ["test_signal"]


@pytest.mark.slow
def test_its_audit_finds_a_planted_rhythm_and_nothing_in_shuffled_labels(cli, tmp_path):
    overrides = [*QUICK, "experiment=adversarial", "trainer.max_epochs=10", "trainer.batch_size=16", "output_dir=out"]
    status, output = cli("audit", "--config-dir", OWN_METHOD, *overrides)
    assert status == 0, output
    audit = Audit.read(tmp_path / "out")
    assert audit.run["accuracy"] > 0.85
    assert audit.controls["shuffled_labels"]["accuracy"] < 0.65
