"""A user's script from release 569c124. It uses every function, argument, command and flag of that release.

It runs in an empty folder, and must keep passing as it is. It leaves the flags that it used in `flags.json`.
"""

import contextlib
import io
import json
import os
import runpy
import socket
import subprocess
import sys
import urllib.request
from pathlib import Path

import numpy as np
import yaml

import mibench

HERE = Path(__file__).absolute().parent
OWN, RECORDING = str(HERE / "own"), str(HERE / "v1/recording.edf")
DATA = ["dataset.subjects=1-3", "dataset.sessions=1", "dataset.trials=12", "dataset.n_chans=8", "jobs=1"]
CSP = [*DATA, "protocol=loso", "model=csp_lda"]
MINE = [*DATA, "protocol=loso", "model=own_estimator", "preprocessing=rhythm"]
PAPER = ["tang2017", "--quick", "--rows", "CSP", "dataset=simulated", *DATA]
flags = {}


def note(name, arguments):
    flags.setdefault(name, set()).update(word for word in arguments if word.startswith("-"))


def command(name, *arguments, status=0):
    """`python -m mibench`, in this process so that the libraries are imported once."""
    note(name, arguments)
    sys.argv, printed = ["mibench", name, *arguments], io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        try:
            runpy.run_module("mibench", run_name="__main__")
        except SystemExit as stop:
            ended = stop.code or 0
    assert ended == status, (name, arguments, printed.getvalue())
    return printed.getvalue()


def raises(kind, function, *arguments):
    try:
        function(*arguments)
    except kind as error:
        return error
    raise AssertionError(f"no {kind.__name__}")


def use_runs():
    run = mibench.run(*CSP, "output_dir=first")
    assert isinstance(run, mibench.Run) and run.path == Path("first") and run.name.startswith("csp_lda on simulated")
    assert type(run.result) is dict and run.result == json.loads(Path("first/result.json").read_text())
    assert type(run.config) is dict and run.config == yaml.safe_load(Path("first/config.yaml").read_text())
    assert run.metrics["accuracy"] == (run.predictions.label == run.predictions.predicted).mean()
    assert mibench.load_run("first") == mibench.load_run(path=run.path) == mibench.Run(path=run.path, result=run.result)
    assert "accuracy=" in repr(run)
    assert mibench.run(MINE, "output_dir=mine", config_dir=OWN).config["choices"]["model"] == "own_estimator"

    sweep = mibench.sweep(MINE, "seed=0,1", "output_dir=sweep", config_dir=Path(OWN))
    assert sweep == mibench.Sweep(path=Path("sweep"), runs=sweep.runs, failures={})
    assert [job.result["swept"] for job in sweep.runs] == [{"seed": "0"}, {"seed": "1"}]
    diverging = [*DATA, "protocol=holdout", "model=convnet", "optimizer=gd", "trainer.max_epochs=2"]
    assert "NaN" in mibench.sweep(diverging, "optimizer.lr=1e30,0.01").failures["0-lr=1e-30"]
    assert isinstance(raises(mibench.RunError, mibench.run, diverging, "optimizer.lr=1e30"), RuntimeError)
    assert isinstance(raises(mibench.InputError, mibench.run, "model=none_such"), ValueError)


def use_models():
    model = mibench.train(*DATA, "model=convnet", "trainer.max_epochs=1", "output_dir=network")
    assert isinstance(model, mibench.Model) and model.path == Path("network") and "convnet" in repr(model)
    assert (model.classes, model.sfreq, model.n_times) == (("left_hand", "right_hand"), 160, 656)
    X = np.random.default_rng(0).normal(size=(3, len(model.ch_names), model.n_times))
    assert np.array_equal(mibench.load_model("network").predict_proba(X), model.predict_proba(X=X))
    assert model.network_input(X=X).shape == X.shape
    assert len(model.predict(RECORDING, Path(RECORDING))) == 8
    assert len(model.predict(RECORDING, overrides=["dataset.classes=[left_hand]"])) == 2
    assert np.allclose(np.diff(model.predict(RECORDING, sliding=True, step=2.0).time), 2)

    mine = mibench.train(MINE, "output_dir=estimator", config_dir=OWN)
    raises(mibench.InputError, mibench.load_model, mine.path)
    assert mibench.load_model(path=mine.path, trust=True).classes == mine.classes


def use_job_commands():
    Path("first/named.yaml").write_text(Path("first/config.yaml").read_text())
    Path("lab").mkdir()
    Path("lab/ours.yaml").write_text("defaults: [config, _self_]\nseed: 3\n")
    for folder, path, name in (("--config-dir", "--config-path", "--config-name"), ("-cd", "-cp", "-cn")):
        stored = [folder, OWN, path, "first", name, "named"]
        assert "accuracy" in command("run", *stored)
        assert "3 subjects" in command("inspect", *stored)
        assert "shuffled_labels" in command("audit", *stored, "output_dir=audit")
        assert "Validation accuracy" in command("train", *stored)
        assert "own_estimator" in command("list", "model", folder, OWN)
        assert "Estimated time" in command("reproduce", *PAPER, "--estimate", folder, OWN, path, "lab", name, "ours")
    assert "validation" in command("run", "-m", *CSP, "seed=0,1")
    assert "validation" in command("run", *CSP, "--multirun", "seed=0,1")
    assert yaml.safe_load(command("run", "seed=7", "--cfg", "job", "--resolve"))["seed"] == 7
    assert yaml.safe_load(command("run", "-c", "job", "+experiment=best"))["model"]["combine"] == "product"
    command("run", "model=none_such", status=2)

    assert "published" in command("reproduce", *PAPER, "output_dir=paper")
    assert Path("paper/table.md").exists() and Path("paper/table.csv").exists()


def use_folder_commands():
    assert "rank" in command("compare", "first", "sweep", "output_dir=comparison")
    assert "rank" in command("compare", "mlflow.experiment=mibench")
    for folder in ("first", "sweep", "audit"):
        command("report", folder, f"output_dir=sent/{folder}")
        assert Path("sent", folder, "report.html").exists()
    assert command("upload", "first", "sweep").count("already there") == 3
    assert "limit" in command("cache")
    assert "Freed" in command("cache", "--prune")
    assert "Freed" in command("cache", "--prune", "0")


def use_model_commands():
    command("predict", "network", RECORDING)
    command("predict", "network", RECORDING, "--sliding", "--step", "2", "--output", "sliding.csv")
    for folder in ("--config-dir", "-cd"):
        command("predict", "estimator", RECORDING, "dataset.unit=uV", "--trust", folder, OWN, "-o", "mine.csv")
        uri = command("export", "estimator", "--mlflow", "--trust", folder, OWN).split("MLflow as ")[1].strip()
    assert mibench.load_model(uri, trust=True).classes == ("left_hand", "right_hand")
    command("export", "network", "--output", "a.onnx")
    command("export", "network", "-o", "b.onnx")
    assert all(Path(name).stat().st_size for name in ("predictions.csv", "sliding.csv", "mine.csv", "a.onnx", "b.onnx"))


def use_ui():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        assert "Cannot listen" in command("ui", "-p", port, status=2)
    arguments = ["--port", port, "--host", "127.0.0.1", "--no-browser"]
    note("ui", arguments)
    with subprocess.Popen([sys.executable, "-m", "mibench", "ui", *arguments], stdout=subprocess.PIPE, text=True) as ui:
        try:
            assert f"http://127.0.0.1:{port}/" in next(line for line in ui.stdout if "http://" in line)
            urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"http://127.0.0.1:{port}/health").close()
        finally:
            ui.terminate()
    assert ui.returncode == 0


def use_help():
    for name in list(flags):
        assert all(f"usage: mibench {name}" in command(name, flag) for flag in ("--help", "-h"))
    assert all("commands:" in command(word) for word in ("--help", "-h", "help"))
    assert command("--version").split() == ["mibench", mibench.__version__]


if __name__ == "__main__":
    os.environ |= {"MIBENCH_CACHE": str(Path("cache").absolute()), "MIBENCH_CACHE_LIMIT": "1GB"}
    for part in (use_runs, use_models, use_job_commands, use_folder_commands, use_model_commands, use_ui, use_help):
        part()
    Path("flags.json").write_text(json.dumps({name: sorted(used) for name, used in flags.items()}))
