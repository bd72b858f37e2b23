"""Saved models, streams, exports and estimators carry the signal steps, the fitted steps and the reader."""

import mne
import numpy as np
import pytest
import yaml
from sklearn.base import clone

import mibench
from mibench.core.errors import InputError
from tests.evaluation.judge import recordings as lab
from tests.slots import own_slots, planted, run_own, save_in_lab_format, save_people, signal, step

TRAIN = [*lab.OWN, "model=tangent_lr"]
LAPLACIAN = ["preprocessing.signal=laplacian", "preprocessing.channels=[C3,C4]"]


@pytest.fixture(autouse=True)
def people(isolated):
    save_people(gaze=50)


@pytest.mark.parametrize(
    ("overrides", "needs_trust"),
    [
        (lambda: [*LAPLACIAN, "preprocessing.steps=reject", "preprocessing.steps.reject.threshold=999"], False),
        (lambda: ["preprocessing.signal=ica_eyes"], False),
        (lambda: [*signal("square"), *signal("mne.io.Raw.resample", sfreq=100)], True),
        (lambda: [*step("Gain"), *step("first_channels", count=4)], True),
    ],
)
def test_a_kept_model_predicts_from_the_file_as_its_fold_did(overrides, needs_trust):
    run = run_own("model=tangent_lr", "keep_models=true", *overrides())
    folder = run.path / "folds/1/model"
    if needs_trust:
        with pytest.raises(InputError, match="--trust"):
            mibench.load_model(folder)
    model = mibench.load_model(folder, trust=needs_trust)
    expected = run.predictions.query("fold == 1").p_left
    np.testing.assert_allclose(model.predict("data/sub-1_raw.fif").p_left, expected, atol=1e-5)
    assert model.calibrate("data/sub-1_raw.fif").calibration["held_out"]["metrics"]["log_loss"] > 0


def test_a_file_must_have_the_channels_that_the_signal_steps_were_given():
    model = mibench.train(*TRAIN, *LAPLACIAN)
    mne.io.read_raw("data/sub-1_raw.fif").drop_channels("O1").save("fewer_raw.fif")
    with pytest.raises(InputError, match="lacks the model's channel O1"):
        model.predict("fewer_raw.fif")
    with pytest.warns(UserWarning, match="laplacian .* is not applied to an array"):
        model.predict_proba(np.ones((1, 2, model.n_times)))


def test_a_stream_applies_the_laplacian_and_the_fitted_steps_as_predict_does(cli):
    causal = ["preprocessing.causal=true", "preprocessing.tmin=0", "preprocessing.tmax=2"]
    model = mibench.train(*TRAIN, *LAPLACIAN, *causal, *step("Gain"))
    signals, onsets, y = planted(9)
    lab.save_continuous("sub-9", signals, onsets, y)
    per_cue = model.predict("data/sub-9_raw.fif")
    streamed = {one["time"]: one["probabilities"]["left"] for one in model.stream(step=1).push(signals)}
    np.testing.assert_allclose([streamed[onset + 2] for onset in onsets], per_cue.p_left, atol=1e-4)
    assert cli("live", model.path, "--trust", "--replay", "data/sub-9_raw.fif", "--seconds", 6)[0] == 0


def test_a_model_for_streams_takes_a_fitted_step():
    model = mibench.train(*lab.OWN, "experiment=bci", "preprocessing.tmax=3", *step("Gain"))
    assert len(model.stream().push(planted(9)[0][:, :1000])) > 10


def test_a_stream_says_why_another_signal_step_cannot_run_there():
    with pytest.raises(InputError, match=r"preprocessing\.signal\.square takes a whole recording"):
        mibench.train(*TRAIN, *signal("square")).stream()


@pytest.mark.slow
def test_an_export_names_the_steps_that_stay_outside_its_graph(cli):
    import onnxruntime

    model = mibench.train(*lab.OWN, "model=eegnet", "trainer.max_epochs=1", *LAPLACIAN, *step("Gain"))
    status, output = cli("export", model.path, "--trust")
    assert status == 0
    assert all(key in output for key in ("preprocessing.signal.laplacian", "preprocessing.steps.gain"))
    X, session = (
        np.random.default_rng(0).normal(0, 9, (3, 2, model.n_times)),
        onnxruntime.InferenceSession(model.path / "model.onnx"),
    )
    with pytest.warns(UserWarning, match="not applied"):
        np.testing.assert_allclose(
            session.run(None, {"eeg": model.network_input(X)})[0], model.predict_proba(X), atol=1e-4
        )


def test_a_model_reads_the_labs_format_only_with_trust_and_known_formats_as_ever():
    own_slots()
    for subject in (1, 2, 3):
        save_in_lab_format(f"lab/sub-{subject}.lab", *planted(subject, gaze=50))
    path = mibench.train(*TRAIN, "dataset.root=lab", "dataset.reader=own_slots.read_npz_as_raw").path
    with pytest.raises(InputError, match=r"own_slots\.read_npz_as_raw.*--trust"):
        mibench.load_model(path)
    model = mibench.load_model(path, trust=True)
    for own, known in (("lab/sub-1.lab", "data/sub-1_raw.fif"), ("lab", "data")):
        np.testing.assert_allclose(
            model.predict(own).p_left, model.predict(known).p_left[: 20 if "." in own else 60], atol=1e-4
        )


def test_a_built_in_name_cannot_bring_in_a_stored_transformer():
    path = mibench.train(*TRAIN, *step("Gain")).path
    config = yaml.safe_load((path / "config.yaml").read_text())
    config["preprocessing"]["steps"]["gain"] = {"_target_": "mibench.preprocessing.steps.Standardise"}
    (path / "config.yaml").write_text(yaml.safe_dump(config))
    with pytest.raises(InputError, match="names no decoder or step"):
        mibench.load_model(path)


def test_an_estimator_applies_both_kinds_of_step():
    signals, onsets, y = planted(1, count=40)
    X, facts = lab.cut(signals, onsets, 4), {"sfreq": lab.SFREQ, "ch_names": lab.NAMES}
    plain = mibench.estimator("model=tangent_lr", *step("first_channels", count=4), **facts)
    stepped = clone(plain).set_params(overrides=[*plain.overrides, *signal("square")])
    squared = 0.1 * X**2
    np.testing.assert_allclose(
        stepped.fit(X, y).predict_proba(X), plain.fit(squared, y).predict_proba(squared), atol=1e-4
    )
    with pytest.raises(InputError, match="must predict every one"):
        mibench.estimator("model=tangent_lr", *signal("drop_some_epochs"), **facts).fit(X, y)


def test_an_estimator_warns_that_a_signal_step_gets_all_the_trials_of_a_call():
    signals, onsets, y = planted(1)
    estimator = mibench.estimator("model=tangent_lr", *signal("square"), sfreq=lab.SFREQ, ch_names=lab.NAMES)
    with pytest.warns(UserWarning, match="may use the other trials"):
        estimator.fit(lab.cut(signals, onsets, 4), y)
