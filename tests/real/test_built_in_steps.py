"""Each built-in step and each of pyRiemann's models, against its library on a real recording."""

import re
import sys
from pathlib import Path

import mne
import numpy as np
import pytest
from pyriemann.classification import MDM, FgMDM
from pyriemann.estimation import Covariances, TimeDelayCovariances
from pyriemann.tangentspace import TangentSpace
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

import mibench
from mibench.core.errors import InputError
from mibench.evaluation.folds import run_fold
from mibench.models.base import FitContext
from mibench.preprocessing.rejection import RejectByAmplitude
from tests.real.test_scores import eegmmi, eegmmi16
from tests.support import OWN_METHOD, QUIET, RIEMANN_MODELS, design_of, job_of, load

EYES = ["Fp1", "Fp2", "F7", "F8"]


@pytest.fixture
def raw(real_data):
    raw = mne.io.read_raw(next((real_data / "eegmmi").rglob("S001R04.edf")), preload=True)
    mne.datasets.eegbci.standardize(raw)
    return raw.set_montage("standard_1005")


def epochs_of(raw, **settings):
    return mne.Epochs(raw, event_id=["T1", "T2"], tmin=0, tmax=479 / 160, baseline=None, preload=True, **settings)


def assert_equals_mnes(recorded, overrides, expected, unit="uV"):
    recorded.save("one_raw.fif", fmt="double")
    dataset = ["dataset=recordings", "dataset.root=one_raw.fif", "dataset.classes=[T1,T2]", *QUIET]
    trials = load(*dataset, "preprocessing.tmax=3", "preprocessing.baseline=null", *overrides)[1]
    signals = epochs_of(expected.pick(list(trials.ch_names))).get_data(units=unit)
    np.testing.assert_allclose(trials.X, signals, atol=1e-4 * np.abs(signals).max())
    assert np.abs(trials.X - epochs_of(recorded).get_data(trials.ch_names, units="uV")).mean() > 5


def test_the_laplacian(raw):
    expected = mne.preprocessing.compute_current_source_density(raw)
    assert_equals_mnes(raw, ["preprocessing.signal=laplacian"], expected, "mV/m²")


@pytest.mark.parametrize("has_eog", [True, False])
def test_eog_regression(raw, has_eog):
    with_eog = raw.copy().set_channel_types(dict.fromkeys(EYES, "eog")).set_eeg_reference([])
    expected = mne.preprocessing.EOGRegression().fit(with_eog).apply(with_eog)
    if has_eog:
        raw = with_eog.rename_channels({name: f"EOG{number}" for number, name in enumerate(EYES)})
    stand_ins = [] if has_eog else [f"preprocessing.signal.eog_regression.channels=[{','.join(EYES)}]"]
    assert_equals_mnes(raw, ["preprocessing.signal=eog_regression", *stand_ins], expected)


def test_ica(raw):
    forehead, (left, right) = raw.get_data(["Fp1", "Fpz", "Fp2"]).mean(axis=0), raw.get_data(["F7", "F8"])
    eyes = mne.io.RawArray([forehead, left - right], mne.create_info(["V", "H"], 160, "eog"))
    for_fit = raw.copy().add_channels([eyes], force_update_info=True).filter(1, None, picks="all", method="iir")
    ica = mne.preprocessing.ICA(20, random_state=0).fit(for_fit)
    excluded, _ = ica.find_bads_eog(for_fit, measure="correlation", threshold=0.5)
    assert 1 <= len(excluded) <= 4
    assert_equals_mnes(raw, ["preprocessing.signal=ica_eyes"], ica.apply(raw.copy(), exclude=excluded))


def test_rejection(raw):
    every = epochs_of(raw)
    kept = np.isin(every.selection, epochs_of(raw, reject={"eeg": 600e-6}).selection)
    sampler = RejectByAmplitude(threshold=600)
    sampler.fit_resample(every.get_data(units="uV"), every.events[:, 2])
    assert 0 < kept.sum() < len(kept)
    np.testing.assert_array_equal(sampler.sample_indices_, np.flatnonzero(kept))


@pytest.mark.parametrize("model", RIEMANN_MODELS)
def test_pyriemanns_models(real_data, model):
    steps = {
        "mdm": [Covariances("oas"), MDM()],
        "fgmdm": [Covariances("oas"), FgMDM()],
        "augmented_covariance": [TimeDelayCovariances(4, "oas"), TangentSpace(), LogisticRegression(max_iter=1000)],
    }[model]
    design = design_of(*eegmmi16(real_data), "dataset.subjects=1", "protocol=holdout", f"model={model}")
    (fold,), X, y = design.folds, design.trials.X.astype(float), design.trials.y
    expected = make_pipeline(*steps).fit(X[fold.training_side], y[fold.training_side]).predict_proba(X[fold.test])
    np.testing.assert_allclose(
        run_fold(design.job.config, design.trials, fold, FitContext())[1].test, expected, atol=1e-6
    )


def test_without_pyriemann_its_models_name_the_extra(monkeypatch):
    site = str(Path(sys.modules["pyriemann"].__file__).parents[1])
    for name in [name for name in sys.modules if name.partition(".")[0] == "pyriemann"]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setattr(sys, "path", [folder for folder in sys.path if folder != site])
    with pytest.raises(InputError, match=r"\[riemann\]"):
        job_of("model=mdm")


def test_what_the_manual_says_of_removing_the_eyes_components(real_data):
    page = (OWN_METHOD.parents[1] / "own-parts.md").read_text("utf-8")
    shown = re.search(r"\| `ica_eyes` \| (0\.\d+) \S+ \| (0\.\d+) \|", page).groups()
    run = mibench.run(*eegmmi(real_data), "dataset.subjects=1-20", "preprocessing.signal=ica_eyes")
    # Another processor rounds otherwise, and a network near chance then differs as much as between seeds.
    assert run.metrics["accuracy"] == pytest.approx(float(shown[0]), abs=0.07)
    assert run.result["gaze_accuracy"] == pytest.approx(float(shown[1]), abs=0.04)
    assert run.result["recorded_gaze_accuracy"] > 0.75
