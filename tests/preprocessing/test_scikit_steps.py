"""`preprocessing.steps`: scikit-learn transformers in front of any model, and samplers such as the rejection."""

import numpy as np
import pytest
from mne.decoding import CSP
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

import mibench
from mibench.core.errors import InputError
from mibench.evaluation.folds import run_fold
from mibench.models.base import FitContext
from tests.evaluation.judge import recordings as lab
from tests.slots import own_slots, planted, run_own, step
from tests.support import QUICK, design_of

HOLDOUT = [*QUICK, "protocol=holdout"]


def with_classifier(target):
    """Replace the whole section of the model, as a file of its own would."""
    return ["model=tangent_lr", "~model.features", "~model.C", f"model._target_={target}"]


def test_a_transformer_and_a_classifier_equal_scikit_learns_pipeline():
    classifier = with_classifier("sklearn.linear_model.LogisticRegression")
    design = design_of(*HOLDOUT, *classifier, "dataset.effect=0.1", *step("mne.decoding.CSP", n_components=4))
    trials, fold = design.trials, design.folds[0]
    X, y = trials.X.astype(float), trials.y
    expected = make_pipeline(CSP(4), LogisticRegression()).fit(X[fold.train], y[fold.train])
    result = run_fold(design.job.config, trials, fold, FitContext())[1]
    np.testing.assert_allclose(result.validation, expected.predict_proba(X[fold.valid]), atol=1e-3)


@pytest.mark.parametrize(
    ("model", "steps"),
    [
        ("eegnet", [("Gain", {}), ("first_channels", {"count": 6})]),
        ("convnet_luelm", [("sklearn.preprocessing.StandardScaler", {})]),
        ("csp_lda", [("mne.decoding.Scaler", {"scalings": "mean"})]),
        ("ensemble", [("Gain", {"power": 0.5})]),
        ("csp_lda", [("sklearn.pipeline.make_pipeline", {"_args_": "[{_target_:own_slots.Gain}]"})]),
    ],
)
def test_steps_stand_in_front_of_any_model(model, steps):
    overrides = [*HOLDOUT, f"model={model}", "trainer.max_epochs=2"]
    design = design_of(*overrides, *(text for target, settings in steps for text in step(target, **settings)))
    pipeline, _ = run_fold(design.job.config, design.trials, design.folds[0], FitContext())
    plain = design.trials.take(design.folds[0].train)
    given = pipeline.transform_windows(plain)
    assert given.X.shape[1:] == (6 if model == "eegnet" else 8, plain.n_times)
    assert given.X.std() < 0.5 * plain.X.std()


def test_the_order_of_the_steps_is_in_the_key_of_a_fold():
    one, other = step("Gain"), step("numpy.tanh")
    assert design_of(*HOLDOUT, *one, *other).tasks()[0].key != design_of(*HOLDOUT, *other, *one).tasks()[0].key


def test_features_from_one_step_reach_the_next_as_vectors():
    classifier = with_classifier("sklearn.linear_model.LogisticRegression")
    seen = own_slots().SEEN
    steps = [*step("log_variance"), *step("sklearn.decomposition.PCA", n_components=5), *step("SpyOnTrials")]
    assert mibench.run(*HOLDOUT, *classifier, *steps).metrics["accuracy"] > 0.8
    assert {X.shape[1:] for _, X, *_ in seen} == {(5,)}


def test_a_step_that_mixes_trials_gets_a_caution():
    assert lab.codes(mibench.run(*HOLDOUT, "model=csp_lda", *step("centre_on_batch")).result) == {"unstable_prediction"}
    assert not lab.codes(mibench.run(*HOLDOUT, "model=csp_lda", *step("Gain")).result)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        (lambda: step("drop_first_trial"), "give it a fit_resample"),
        (lambda: step("mne.decoding.Vectorizer"), "vectorizer gives vectors, and model=csp_lda takes signals"),
        (lambda: step("covariances"), "gives covariance matrices"),
        (lambda: [*with_classifier("sklearn.svm.SVC"), "+model.kernel=rfb"], "SVC could not be fitted: The 'kernel'"),
        (lambda: step("numpy.log"), "NaN or infinite"),
        (lambda: step("sklearn.svm.SVC"), "not a scikit-learn transformer"),
        (lambda: step("sklearn.decomposition.PCA", n_components=99999), "steps.pca could not be fitted"),
        (lambda: ["preprocessing.steps._target_=numpy.tanh"], "needs a name"),
        (lambda: ["preprocessing.steps=rejekt"], "Did you mean 'reject'"),
        (lambda: ["preprocessing.steps=reject", "preprocessing.steps.reject.threshold=1"], "raise its threshold"),
    ],
)
def test_a_faulty_step_is_refused(overrides, words):
    with pytest.raises(InputError, match=words):
        mibench.run(*HOLDOUT, "model=csp_lda", *overrides())


def test_rejection_keeps_large_trials_out_of_every_fit_and_in_every_test():
    for subject in (1, 2, 3, 4):
        signals, onsets, y = planted(subject)
        lab.plant(signals, onsets[:5], np.ones(5), "Cz", lab.rhythm(0.5, 900), 1)
        lab.save_continuous(f"sub-{subject}", signals, onsets, y)
    rejecting = ["preprocessing.steps=reject", "preprocessing.steps.reject.threshold=500"]
    seen = own_slots().SEEN
    run = run_own(*with_classifier("own_slots.SpyClassifier"), *rejecting)
    assert (run.result["n_trials"], run.result["dropped"]) == (80, [])
    assert [len(X) for _, X, _ in seen] == [30, 45] * 4  # The second fit of each fold includes the validation subject.
    assert max(np.ptp(X, axis=2).max() for _, X, _ in seen) < 500
    assert any("left out 25.0% of the training trials" in note for note in run.result["notes"])


def test_a_members_rejection_is_in_the_notes_and_the_methods():
    member = "csp_lda preprocessing.steps=reject preprocessing.steps.reject.threshold=9999"
    run = mibench.run(*HOLDOUT, "model=ensemble", f"model.members=[slow_lda,'{member}']")
    assert "preprocessing.steps of member 2 left out 0.0% of the training trials, and no others." in run.result["notes"]
    assert "RejectByAmplitude (threshold 9999)" in (run.path / "report.html").read_text("utf-8")
