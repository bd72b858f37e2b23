"""`keep_models`, `Run.model`, `Model.module` and `Model.transform`."""

import shutil

import numpy as np
import pytest
import torch

import mibench
from tests.support import OWN_MODELS, QUICK, design_of
from tests.training.own import probabilities, run, trials_for


@pytest.mark.parametrize(
    "model", ["model=csp_lda", "model=convnet_luelm", "model=ensemble", "experiment=best_rhythm", "model=cnn_lstm"]
)
def test_a_folds_model_gives_that_folds_predictions(model):
    overrides = [*QUICK, model, "protocol=loso", "dataset.subjects=1-3", "trainer.max_epochs=2"]
    finished, design = mibench.run(*overrides, "keep_models=true"), design_of(*overrides)
    assert finished.predictions.equals(mibench.run(*overrides).predictions)
    for number, fold in enumerate(design.folds, 1):
        kept, test = mibench.load_run(finished.path).model(number), design.trials.take(fold.test)
        expected = probabilities(finished)[finished.predictions.fold == number]
        np.testing.assert_allclose(kept.predict_proba(test.X), expected, atol=1e-4)
        assert test.subject[0] not in kept._saved.manifest.data.subjects
        assert kept.transform(test.X).shape[0] == len(test)


def test_a_kept_model_of_the_bci_preset_can_stream():
    model = mibench.run(
        *QUICK, "experiment=bci", "protocol=calibration", "protocol.trials=8", "keep_models=true"
    ).model(2)
    assert model.stream().push(np.random.default_rng(0).standard_normal((8, 1000)))


@pytest.mark.parametrize(
    ("name", "last_layer"), [("power", "layer"), ("eegnet", "classifier"), ("tang_cnn", "classifier")]
)
def test_the_module_and_the_features_lead_to_the_models_scores(name, last_layer):
    model = run(f"model={name}", "preprocessing.tmax=3", "keep_models=true").model(1)
    X = trials_for(model)
    with torch.no_grad():
        scores = model.module(torch.from_numpy(model.network_input(X, standardised=True)))
        from_features = getattr(model.module, last_layer)(torch.from_numpy(model.transform(X)))
    weights = scores.sigmoid() if name == "tang_cnn" else scores.exp()
    np.testing.assert_allclose(weights / weights.sum(1, keepdim=True), model.predict_proba(X), atol=1e-5)
    np.testing.assert_allclose(from_features, scores, atol=1e-4)


def test_a_scikit_learn_pipeline_comes_back_with_the_input_of_its_last_step():
    model = run("model=variance_lda", "keep_models=true").model(1)
    X = trials_for(model)
    np.testing.assert_allclose(model.transform(X), np.log(X.var(axis=2)), rtol=1e-5)
    np.testing.assert_allclose(model.module.predict_proba(model.network_input(X)), model.predict_proba(X), atol=1e-4)


def test_a_stored_run_needs_trust_and_a_lost_model_is_written_again():
    finished = run("model=power", "keep_models=true")
    with pytest.raises(mibench.InputError, match="trust=True"):
        mibench.load_run(finished.path).model(1)
    shutil.rmtree(finished.path / "folds")
    run("model=power", "keep_models=true")
    assert type(mibench.load_run(finished.path).model(1, trust=True).module).__name__ == "Power"


def test_each_job_of_a_sweep_keeps_its_models():
    sweep = mibench.sweep(
        *QUICK,
        "model=linear",
        "model.bias=true,false",
        "trainer.max_epochs=1",
        "keep_models=true",
        config_dir=OWN_MODELS[1],
    )
    assert [job.model(5).module.layer.bias is None for job in sweep.runs] == [False, True]


def test_what_is_not_there_is_explained():
    with pytest.raises(mibench.InputError, match="keep_models=true"):
        run("model=csp_lda").model(1)
    finished = run("model=csp_lda", "keep_models=true")
    with pytest.raises(mibench.InputError, match="numbered from 1 to 1"):
        finished.model(0)
    with pytest.raises(mibench.InputError, match="no single torch module"):
        _ = finished.model(1).module
