import json
import os
import subprocess
import sys
import sysconfig
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
import onnxruntime
import pytest
import yaml

import mibench
from mibench.data.simulated import Simulated
from mibench.models.pipeline import Pipeline
from mibench.tracking import store
from tests.support import QUICK, QUIET, load, read_rows

RECORDING = next(Simulated(subjects=9, trials=16, n_chans=8).recordings())


def write_fif(path, recording=RECORDING, sfreq=None):
    info = mne.create_info(list(recording.ch_names), recording.sfreq, "eeg")
    raw = mne.io.RawArray(recording.signals * 1e-6, info, verbose="error")
    raw.set_annotations(mne.Annotations([e.onset for e in recording.events], 0, [e.name for e in recording.events]))
    (raw.resample(sfreq, verbose="error") if sfreq else raw).save(path, fmt="double", verbose="error")
    return path


@pytest.mark.parametrize("model", ["convnet_luelm", "csp_lda", "bandpower_mlp", "ensemble"])
def test_predict_on_a_training_file_equals_the_model_in_memory(cli, model, monkeypatch):
    overrides = [
        "dataset=recordings",
        f"dataset.root={write_fif('a_raw.fif')}",
        "dataset.classes=[left_hand,right_hand]",
    ]
    overrides += [*QUIET, f"model={model}", "trainer.max_epochs=2", "output_dir=m"]
    saved, state = [], Pipeline.state
    monkeypatch.setattr(Pipeline, "state", lambda pipeline: saved.append(pipeline) or state(pipeline))
    mibench.train(overrides)
    expected = saved[0].predict(load(*overrides)[1]).trials
    assert cli("predict", "m", "a_raw.fif", "--output", "out.csv")[0] == 0
    rows = read_rows("out.csv")
    np.testing.assert_allclose([float(row["p_left_hand"]) for row in rows], expected[:, 0], atol=1e-6)
    assert [row["label"] for row in rows] == [event.label for event in RECORDING.events]
    assert list(rows[0])[:7] == ["subject", "session", "run", "trial", "fold", "label", "predicted"]


@pytest.fixture
def model():
    return mibench.train(*QUICK, "model=csp_lda", "output_dir=m")


def test_channel_order_sampling_rate_and_dc_offset_do_not_change_predictions(model):
    names = tuple(f"EEG {name.upper()}-REF" for name in RECORDING.ch_names[::-1])
    other = replace(RECORDING, signals=RECORDING.signals[::-1] + 3e4, ch_names=names)
    plain, odd = model.predict(write_fif("a_raw.fif")), model.predict(write_fif("b_raw.fif", other, sfreq=250))
    np.testing.assert_allclose(odd.p_left_hand, plain.p_left_hand, atol=0.03)
    assert (plain.label == plain.predicted).mean() > 0.8


def test_a_missing_channel_says_how_to_train_on_those_present(cli, model):
    write_fif("a_raw.fif", replace(RECORDING, signals=RECORDING.signals[2:5], ch_names=RECORDING.ch_names[2:5]))
    status, output = cli("predict", "m", "a_raw.fif")
    assert (status, "dataset.channels=[C3,C4,P7]" in output) == (2, True), output


def test_sliding_predictions_do_not_see_the_future(cli, model):
    uncued = replace(RECORDING, signals=RECORDING.signals[:, :3200], events=())
    changed = replace(uncued, signals=uncued.signals * np.where(np.arange(3200) < 1600, 1, [[3], [1]] * 4))
    before, after = (
        model.predict(write_fif(f"{n}_raw.fif", r), sliding=True, step=0.5) for n, r in enumerate([uncued, changed])
    )
    assert before.time.tolist() == np.arange(3, 20.1, 0.5).tolist()
    is_past = before.time <= 10
    assert before.p_left_hand[is_past].equals(after.p_left_hand[is_past])
    assert not np.allclose(before.p_left_hand[~is_past], after.p_left_hand[~is_past])
    assert "label" not in before
    assert "--sliding" in cli("predict", "m", "0_raw.fif")[1]


def test_predict_overwrites_only_its_own_output(cli, model):
    write_fif("a_raw.fif")
    Path("notes.csv").write_text("mine")
    statuses = [cli("predict", "m", "a_raw.fif", "-o", name)[0] for name in ("out.csv", "out.csv", "notes.csv")]
    assert (statuses, Path("notes.csv").read_text()) == ([0, 0, 2], "mine")


@pytest.mark.parametrize(
    "target", ["builtins.print", "mibench.models.classical.np.save", "mibench.core.files.write_text"]
)
def test_a_model_folder_cannot_name_a_function_to_call(model, target):
    config = yaml.safe_load(Path("m/config.yaml").read_text())
    config["model"]["features"]["_target_"] = target
    Path("m/config.yaml").write_text(yaml.dump(config))
    with pytest.raises(mibench.InputError, match="--trust"):
        mibench.load_model("m")


def test_a_built_in_class_that_is_not_a_decoder_is_refused_as_the_model(model):
    config = yaml.safe_load(Path("m/config.yaml").read_text())
    Path("m/config.yaml").write_text(yaml.dump(config | {"model": {"_target_": "mibench.preprocessing.steps.Step"}}))
    with pytest.raises(mibench.InputError, match="names no decoder"):
        mibench.load_model("m")


def test_a_damaged_model_is_refused(model):
    Path("m/state.npz").write_bytes(Path("m/state.npz").read_bytes()[:-9])
    with pytest.raises(mibench.InputError, match="damaged"):
        mibench.load_model("m")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["convnet_luelm", "eegnet", "bandpower_mlp"])
def test_onnxruntime_agrees(cli, name):
    model = mibench.train(*QUICK, f"model={name}", "trainer.max_epochs=2", "output_dir=m")
    status, output = cli("export", "m")
    assert (status, "microvolts at 160 Hz" in output) == (0, True), output
    session = onnxruntime.InferenceSession("m/model.onnx")
    X = (
        RECORDING.signals[[RECORDING.ch_names.index(c) for c in model.ch_names], : 7 * 656]
        .reshape(8, 7, 656)
        .swapaxes(0, 1)
        + 100
    )
    inputs = model.network_input(X) if name == "bandpower_mlp" else X.astype("f4")
    actual = session.run(None, {"eeg": inputs})[0].reshape(7, -1, 2).mean(axis=1)
    np.testing.assert_allclose(actual, model.predict_proba(X), atol=1e-4)
    assert json.loads(session.get_modelmeta().custom_metadata_map["classes"]) == ["left_hand", "right_hand"]


def test_a_classical_model_goes_to_mlflow_and_back_but_not_to_onnx(cli, model, ready_store):
    assert cli("export", "m")[0] == 2
    uri = cli("export", "m", "--mlflow")[1].split("MLflow as ")[1].split()[0]
    X = RECORDING.signals[None, :, : model.n_times].astype("f4")
    np.testing.assert_array_equal(mibench.load_model(uri).predict_proba(X), model.predict_proba(X))
    mlflow = store.import_mlflow()
    mlflow.set_tracking_uri(store.tracking_uri())
    try:
        for trials in (X, X.astype(float)):
            np.testing.assert_array_equal(mlflow.pyfunc.load_model(uri).predict(trials), model.predict_proba(trials))
    finally:
        mlflow.set_tracking_uri(None)
    assert not list(Path().rglob("*.pkl"))


def test_a_logged_model_loads_where_mibench_is_not_installed(cli, model, ready_store):
    cli("export", "m", "--mlflow")
    logged = next(Path("mlartifacts").rglob("MLmodel")).parent
    required = {line.split("==")[0] for line in (logged / "requirements.txt").read_text().split()}
    assert required > {"torch", "msgspec", "mlflow"} and not required & {"mibench", "pytest", "ray"}
    np.save("X.npy", X := RECORDING.signals[None, :, : model.n_times].astype(float))
    script = f"""
import importlib.util, mlflow, numpy as np
assert not getattr(importlib.util.find_spec("mibench"), "origin", None)  # its YAML files alone may be there
np.save("p.npy", mlflow.pyfunc.load_model({str(logged)!r}).predict(np.load("X.npy")))"""
    # Without `site`, the libraries are found and the checkout is not.
    environment = os.environ | {"PYTHONPATH": sysconfig.get_path("purelib")}
    subprocess.run([sys.executable, "-S", "-c", script], env=environment, check=True)
    np.testing.assert_array_equal(np.load("p.npy"), model.predict_proba(X))
