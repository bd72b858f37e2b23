"""A finished result is reused only while nothing that shaped it has changed, and never silently."""

import os
import shutil
import sys
from pathlib import Path

import pytest

import mibench
from mibench.config.catalog import conf_dir
from mibench.models.pipeline import Pipeline
from tests.support import QUICK, finish, mlflow_runs, start

CSP = [*QUICK, "model=csp_lda"]


@pytest.fixture
def fits(monkeypatch):
    calls, fit = [], Pipeline.fit
    monkeypatch.setattr(Pipeline, "fit", lambda *arguments: calls.append(1) or fit(*arguments))
    return calls


@pytest.mark.parametrize("command", ["run", "run -m model.features.n_filters=2,4", "audit", "train"])
def test_reuse_is_said_and_fresh_computes_everything_again(cli, fits, command):
    words = [*command.split(), *CSP, "output_dir=out"]
    assert "fresh=true" not in cli(*words)[1]
    first = len(fits)
    assert "already finished" in cli(*words)[1]
    assert len(fits) == first
    status, printed = cli(*words, "fresh=true")
    assert (status, len(fits), "fresh=true" in printed) == (0, 2 * first, False)
    assert "Reading recordings" in printed
    assert not any("fresh" in path.read_text() for path in Path("out").rglob("config.yaml"))


def test_folds_from_the_cache_are_said_and_a_fresh_run_takes_its_place_in_mlflow(cli, ready_store):
    assert cli("run", *CSP, "output_dir=first")[0] == 0
    assert "5 of 5 folds came from the cache" in cli("run", *CSP, "mlflow.enabled=true", "output_dir=second")[1]
    (earlier,) = mlflow_runs()
    assert cli("run", "--config-path", "second", "output_dir=second", "fresh=true")[0] == 0
    (fresh,) = mlflow_runs()
    assert fresh.data.tags["mibench.id"] == mibench.load_run("second").result["id"] != earlier.data.tags["mibench.id"]


def test_reuse_is_said_in_python_too(caplog):
    assert mibench.run(CSP) == mibench.run(CSP)
    assert caplog.text.count("already finished") == 1


def test_an_ignored_override_is_not_lost_to_a_finished_run(cli):
    assert mibench.run(CSP).result["warnings"] == []
    assert "optimizer=sgdm is ignored" in mibench.run(CSP, "optimizer=sgdm").result["warnings"][0]
    cli("run", *CSP, "output_dir=out")
    assert "optimizer=sgdm is ignored" in cli("run", *CSP, "optimizer=sgdm", "output_dir=out")[1]


@pytest.mark.slow
def test_a_change_to_the_code_that_judges_or_reports_makes_a_new_result():
    shutil.copytree(Path(mibench.__file__).parent, "code/mibench", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(conf_dir(), "code/conf")
    environment = os.environ | {"PYTHONPATH": str(Path("code").absolute())}
    edited = ["runs/writing.py", "reporting/templates/run.html", "evaluation/judge/chance.py"]
    for count, name in enumerate(["", *edited], 1):
        if name:
            with Path("code/mibench", name).open("a") as file:
                file.write("\n")
        status, printed = finish(start("run", *CSP, env=environment))
        assert (status, "already finished" in printed, len(list(Path("runs").iterdir()))) == (0, False, count)


HELPER = "import numpy as np\n\ndef measure(X):\n    return np.log(X[:, {}].var(axis=2))\n"
MODEL = """
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

def build():
    from .parts import measure
    return make_pipeline(FunctionTransformer(measure), LogisticRegression())
"""
BY_PATH = """
_target_: sklearn.pipeline.make_pipeline
_args_:
  - _target_: sklearn.preprocessing.FunctionTransformer
    func: {_target_: hydra.utils.get_method, path: lab.parts.measure}
  - {_target_: sklearn.linear_model.LogisticRegression}
"""


@pytest.mark.parametrize("yaml", ["_target_: lab.model.build", BY_PATH])
def test_editing_a_module_that_a_users_model_imports_makes_a_new_result(yaml, monkeypatch, request):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    request.addfinalizer(lambda: [sys.modules.pop(name, 0) for name in ("lab", "lab.model", "lab.parts", "lab_helper")])
    files = {"model/mine.yaml": yaml, "lab/__init__.py": "", "lab/model.py": MODEL}
    for name, text in (files | {"lab/parts.py": "from lab_helper import measure"}).items():
        Path("own", name).parent.mkdir(parents=True, exist_ok=True)
        Path("own", name).write_text(text)
    runs = []
    for channels in ("2:4", "6:", "6:"):
        Path("own/lab_helper.py").write_text(HELPER.format(channels))
        runs.append(mibench.run(*QUICK, "model=mine", "preprocessing=rhythm", config_dir="own"))
    assert runs[0].metrics["accuracy"] > 0.75 > runs[1].metrics["accuracy"]
    assert runs[1] == runs[2]
