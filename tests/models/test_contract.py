"""Tests that every model in `conf/model` must pass."""

import numpy as np
import pytest

import mibench
from mibench.config.catalog import choices
from mibench.config.composing import compose
from mibench.core import archive
from mibench.models.base import FitContext
from mibench.models.pipeline import Pipeline
from mibench.models.pipeline_parts import trains_network
from tests.support import BUILT_IN_MODELS, QUIET, SMALL, load

SLOW_POTENTIAL_MODELS = ["slow_lda", "slow_ridge"]
PLANTED = ["dataset.subjects=1-2", "dataset.sessions=1", "dataset.effect=1"]
# With gaze=0 the classes differ in the rhythms' power alone. A network takes more trials to find that than a ramp.
RHYTHM = [*PLANTED, "dataset.gaze=0", "dataset.trials=240", "dataset.channels=[C3,C4]", "preprocessing.tmin=0.6"]
RHYTHM_AND_GAZE = [*PLANTED, "dataset.gaze=2", "dataset.trials=80"]


def fitted(model, *overrides, epochs):
    config, trials = load(f"model={model}", f"trainer.max_epochs={epochs}", *overrides)
    place, pipeline = np.arange(len(trials)) % 8, Pipeline(config)
    pipeline.fit(trials.take(np.flatnonzero(place > 2)), trials.take(np.flatnonzero(place == 2)), FitContext())
    return config, pipeline, trials.take(np.flatnonzero(place < 2))


def briefly_trained(model, planted):
    overrides = [*planted, "preprocessing.tmax=3" if model == "tang_cnn" else "preprocessing.tmax=2"]
    if model.startswith("st_cnn"):
        overrides += ["model.spatial_filters=16", "model.temporal_filters=16"]
    if (trainer := compose([f"model={model}"]).trainer) and trainer.batch_size > 16:
        overrides.append("trainer.batch_size=16")
    return fitted(model, *overrides, epochs=60 if model == "tang_cnn" else 8)


def accuracy(pipeline, test):
    return (pipeline.predict(test).trials.argmax(axis=1) == test.y).mean()


@pytest.mark.slow
@pytest.mark.parametrize("model", [model for model in BUILT_IN_MODELS if model not in SLOW_POTENTIAL_MODELS])
def test_learns_the_rhythm_alone(model):
    # Its paper's mean of 20 samples comes before any nonlinearity, and averages the rhythm away.
    shorter_pool = ["model.pool=4"] if model.startswith("st_cnn") else []
    _, pipeline, test = briefly_trained(model, [*RHYTHM, *shorter_pool])
    assert accuracy(pipeline, test) >= 0.8  # of 120 trials


@pytest.mark.slow
@pytest.mark.parametrize("model", SLOW_POTENTIAL_MODELS)
def test_the_planted_rhythm_comes_with_no_slow_potential(model):
    _, pipeline, test = briefly_trained(model, RHYTHM)
    assert accuracy(pipeline, test) < 0.64  # three standard errors above chance


@pytest.mark.slow
@pytest.mark.parametrize("model", BUILT_IN_MODELS)
def test_learns_a_rhythm_with_gaze_and_survives_saving(model, tmp_path):
    config, pipeline, test = briefly_trained(model, RHYTHM_AND_GAZE)
    assert accuracy(pipeline, test) >= 0.75  # of 40 trials: p < 0.002 by chance
    probabilities = pipeline.predict(test).trials
    archive.save(tmp_path / "state.npz", pipeline.state())
    restored = Pipeline(config)
    restored.restore(archive.load(tmp_path / "state.npz"))
    np.testing.assert_array_equal(restored.predict(test).trials, probabilities)


@pytest.mark.slow
@pytest.mark.parametrize("model", BUILT_IN_MODELS)
@pytest.mark.parametrize(
    "size",
    [
        ["dataset.channels=[C3,Cz,C4]", "dataset.sfreq=250", "dataset.task=fists_feet_rest", "preprocessing.tmax=2.5"],
        ["dataset.n_chans=64", "dataset.sfreq=100", "dataset.task=four_class", "preprocessing.tmax=1.8"],
    ],
    ids=["3 channels", "64 channels"],
)
def test_decodes_each_trial_on_its_own_at_other_sizes(model, size):
    brief = ["model.pretrain_steps=2"] if model == "transformer" else []
    _, pipeline, test = fitted(
        model, "dataset.subjects=1", "dataset.sessions=1", "dataset.trials=32", *size, *brief, epochs=1
    )
    # `Pipeline.predict` divides by the sum, so only the decoder's own output can show that it is not a probability.
    inputs = pipeline.decoder_inputs(test)
    own = np.asarray(pipeline.decoder.predict_proba(inputs))
    assert own.shape == (len(inputs), len(test.classes))
    assert (own >= 0).all()
    np.testing.assert_allclose(own.sum(axis=1), 1, atol=1e-5)
    assert np.ptp(own, axis=0).max() > 0, "the output does not depend on the signal"
    # Dropout or batch statistics at test time would make a trial's prediction depend on the other test trials.
    some = np.array([5, 2, 7])
    np.testing.assert_allclose(pipeline.predict(test.take(some)).trials, pipeline.predict(test).trials[some], atol=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize(
    "override",
    [
        f"{group}={name}"
        for group in ("preprocessing", "augmentation", "optimizer", "protocol")
        for name in choices(group)
    ],
)
def test_every_other_choice_runs(override):
    model = "bandpower_mlp" if override.startswith("optimizer") else "csp_lda"
    brief = ["augmentation.steps=1", "augmentation.trials_per_class=8", "protocol=holdout"] if "gan" in override else []
    brief += ["protocol.trials=8"] if "calibration" in override else []
    data = [*SMALL, "dataset.sessions=2", "dataset.trials=10"]
    if "cross_dataset" in override:
        members = (f"'simulated sessions=2 trials=10 n_chans=8 subjects={ids}'" for ids in ("1-3", "4-5"))
        data = ["dataset=pool", f"dataset.members=[{','.join(members)}]"]
    run = mibench.run(*data, *QUIET, "trainer.max_epochs=1", f"model={model}", override, *brief)
    assert run.result["n_trials"] == (20 if "holdout" in f"{override} {brief}" else 50 if brief else 100)
    assert (run.path / "generator.png").exists() == ("gan" in override)


def test_only_networks_keep_an_optimizer():
    for model in BUILT_IN_MODELS:
        config = compose([f"model={model}"])
        assert (config.optimizer is not None) == (config.trainer is not None) == trains_network(config.model)
