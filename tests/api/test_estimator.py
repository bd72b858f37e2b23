"""`mibench.estimator` works with scikit-learn's tools, and agrees with `mibench.train`."""

import pickle

import mne
import numpy as np
import pytest
from sklearn.base import clone, is_classifier
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, LeaveOneGroupOut, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

import mibench
from tests.api.people import arrays_of, epochs_of, joined

pytestmark = pytest.mark.filterwarnings("ignore:The epochs span")
NAMES = ["Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2"]


def array_estimator(*overrides):
    return mibench.estimator(*overrides, sfreq=160, ch_names=NAMES)


@pytest.mark.parametrize(
    "check", ["parameters_default_constructible", "no_attributes_set_in_init", "get_params_invariance", "set_params"]
)
def test_it_keeps_scikit_learns_conventions(check):
    estimator = array_estimator("model=csp_lda")
    getattr(estimator_checks, f"check_{check}")("Estimator", estimator)
    assert is_classifier(estimator)
    assert clone(estimator).get_params() == estimator.get_params()


def test_cross_validation_finds_the_planted_rhythm_in_epochs_and_arrays_alike_and_none_in_shuffled_labels():
    epochs = joined([1, 2, 3, 4])
    (X, y), folds = arrays_of(epochs), {"cv": LeaveOneGroupOut(), "groups": epochs.metadata["subject"]}
    from_arrays = cross_val_score(array_estimator("model=csp_lda"), X, y, **folds, error_score="raise")
    from_epochs = cross_val_score(mibench.estimator("model=csp_lda"), epochs, epochs.events[:, 2], **folds)
    assert from_arrays.mean() > 0.8
    np.testing.assert_allclose(from_epochs, from_arrays, atol=0.07)  # Only the Epochs validate on whole subjects.
    assert cross_val_score(array_estimator("model=csp_lda"), X, y, scoring="roc_auc", **folds).mean() > 0.85
    shuffled = np.random.default_rng(0).permutation(y)
    assert abs(cross_val_score(array_estimator("model=csp_lda"), X, shuffled, **folds).mean() - 0.5) < 0.15


@pytest.mark.parametrize(
    "overrides", [["model=csp_lda"], ["experiment=best"], ["experiment=bci"], ["model=eegnet", "trainer.max_epochs=2"]]
)
def test_it_predicts_as_a_trained_model_does_from_files(overrides, tmp_path):
    known, new = joined([1, 2, 3], tmin=-2), epochs_of(5, tmin=-2)
    new.save(tmp_path / "new-epo.fif", fmt="double", verbose="error")
    table = mibench.train(*overrides, data=known).predict(tmp_path / "new-epo.fif")
    estimator = mibench.estimator(*overrides).fit(known)
    found = estimator.predict_proba(new)
    np.testing.assert_allclose(found, table[[f"p_{name}" for name in estimator.classes_]], atol=2e-3)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(estimator)).predict_proba(new), found)


def test_its_filter_removes_frequencies_outside_the_band():
    rng, y = np.random.default_rng(0), np.arange(80) % 2
    X = rng.normal(0, 10, (80, 8, 640))
    X[y == 1, 2] += 6 * np.sin(2 * np.pi * 60 * np.arange(640) / 160) * np.hanning(640)
    X[y == 1, 3] += 6 * np.sin(2 * np.pi * 60 * np.arange(640) / 160) * np.hanning(640)
    wide = array_estimator("model=csp_lda", "preprocessing.l_freq=50", "preprocessing.h_freq=70")
    assert cross_val_score(wide, X, y).mean() > 0.95
    assert cross_val_score(array_estimator("model=csp_lda"), X, y).mean() < 0.7


def test_a_prediction_depends_on_no_other_trial_and_on_no_order_rate_or_form_of_the_channels():
    estimator, new = mibench.estimator("model=tangent_lr").fit(joined([1, 2])), epochs_of(3)
    before, found = new.get_data(), estimator.predict_proba(new)
    np.testing.assert_array_equal(new.get_data(), before)
    np.testing.assert_allclose(estimator.predict_proba(new[4]), found[4:5], atol=1e-5)
    np.testing.assert_allclose(estimator.predict_proba(arrays_of(new)[0]), found, atol=1e-5)
    np.testing.assert_allclose(estimator.predict_proba(new.copy().reorder_channels(NAMES[::-1])), found, atol=1e-5)
    np.testing.assert_allclose(estimator.predict_proba(new.copy().resample(320, verbose="error")), found, atol=0.1)

    codes = mne.EpochsArray(np.ones((30, 1, 641)), mne.create_info(["STI"], 160, "stim"), verbose="error")
    np.testing.assert_allclose(estimator.predict_proba(new.copy().add_channels([codes], True)), found, atol=1e-5)


def test_predictions_use_the_given_labels_and_mirror_uses_the_event_names():
    epochs = joined([1, 2])
    estimator = mibench.estimator("model=csp_lda", "augmentation=mirror").fit(epochs, epochs.events[:, 2])
    assert estimator.classes_.tolist() == [3, 7]
    new = epochs_of(3)
    assert estimator.score(new, new.events[:, 2]) > 0.8


def test_it_works_in_a_grid_search_over_a_pipeline_and_writes_no_file(tmp_path):
    X, y = arrays_of(joined([1, 2]))
    grid = {"estimator__overrides": [["model=slow_lda"], ["model=csp_lda"]]}
    search = GridSearchCV(make_pipeline(array_estimator()), grid, cv=3).fit(X, y)
    assert search.best_params_ == {"estimator__overrides": ["model=csp_lda"]}
    assert list(tmp_path.iterdir()) == []


def test_guesses_that_could_change_a_score_are_warned_of():
    X, y = arrays_of(joined([1, 2]))
    with pytest.warns(UserWarning, match="microvolts"):
        array_estimator("model=csp_lda").fit(X * 1e-6, y)
    with pytest.warns(UserWarning, match="names no subject"):
        aligning = array_estimator("experiment=best_rhythm").fit(X, y)
    with pytest.warns(UserWarning, match="1 trial cannot form a reference"):
        aligning.predict(X[:1])
    with pytest.warns(UserWarning, match="optimizer"):
        array_estimator("model=csp_lda", "optimizer=adam").fit(X, y)


def test_wrong_input_is_refused_with_the_fix():
    X, y = arrays_of(epochs := epochs_of(1))
    with_nan, csp = X.copy(), array_estimator("model=csp_lda")
    with_nan[3, 0, 9] = np.nan
    with pytest.raises(NotFittedError):
        csp.predict(X)
    fitted = clone(csp).fit(X, y)
    for call, advice in [
        (lambda: mibench.estimator("model=csp_lda").fit(X, y), "sfreq=250"),
        (lambda: mibench.estimator("model=csp_lda", sfreq=-1).fit(X, y), "sfreq"),
        (lambda: mibench.estimator("model=csp_lda", sfreq="fast").fit(X, y), "sfreq"),
        (lambda: csp.fit(X), "Give them as y"),
        (lambda: csp.fit(X[0], y), "trials, channels, samples"),
        (lambda: csp.fit(X.transpose(0, 2, 1), y), "8 channel names"),
        (lambda: csp.fit(X, y[1:]), "y has 29"),
        (lambda: csp.fit(X, y, groups=[1, 2]), "subject has 2"),
        (lambda: csp.fit(X, np.ones(30)), "two or more"),
        (lambda: csp.fit(with_nan, y), "row 3"),
        (lambda: array_estimator("model=csp_lad").fit(X, y), "Did you mean"),
        (lambda: array_estimator("protocol=loso").fit(X, y), "leave out protocol"),
        (lambda: fitted.predict(X[..., :200]), "as the training trials"),
        (lambda: fitted.predict(epochs.copy().drop_channels("C3")), "C3"),
    ]:
        with pytest.raises(mibench.InputError, match=advice):
            call()


def test_a_fit_that_fails_leaves_no_earlier_model_behind():
    X, y = arrays_of(epochs_of(1))
    estimator = array_estimator("model=csp_lda").fit(X, y)
    with pytest.raises(mibench.InputError):
        estimator.fit(X, np.ones(30))
    with pytest.raises(NotFittedError):
        estimator.predict(X)
