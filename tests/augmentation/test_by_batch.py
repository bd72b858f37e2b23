import random

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from torch.testing import assert_close

import mibench
from mibench.augmentation.by_batch import Mixup, Noise, Shift
from mibench.config.composing import compose
from tests.training.own import RECORDER, probabilities, run, seen


@given(st.integers(1, 9), st.integers(10, 40))
def test_shift_moves_all_channels_of_a_trial_alike_and_fills_with_zeros(most, n_times):
    torch.manual_seed(most)
    ramp = torch.arange(1.0, n_times + 1)
    X, _ = Shift(sfreq=10, seconds=most / 10)(ramp.expand(400, 2, -1), None)
    moved = [torch.where((ramp + by >= 1) & (ramp + by <= n_times), ramp + by, 0) for by in range(-most, most + 1)]
    assert torch.equal(X[:, 0], X[:, 1])
    assert {tuple(trial[0].tolist()) for trial in X} == {tuple(one.tolist()) for one in moved}


def test_noise_has_the_given_size():
    X, _ = Noise(std=0.3)(torch.ones(50, 4, 100), None)
    assert (float(X.mean()), float(X.std())) == pytest.approx((1, 0.3), abs=0.01)


def test_mixup_mixes_signals_and_labels_alike_with_beta_weights():
    count = 1500
    X, y = Mixup(n_outputs=count, alpha=0.7)(torch.eye(count)[:, None], torch.arange(count))
    assert_close(X[:, 0], y)
    assert_close(y.sum(1), torch.ones(count))
    assert stats.kstest(1 - y.diagonal(), lambda share: 2 * stats.beta.cdf(share, 0.7, 0.7)).pvalue > 0.01


def test_a_function_gets_its_keys_and_only_the_training_batches():
    run("model=power", RECORDER, "augmentation._target_=own_parts.scaled", "+augmentation.factor=3")
    assert len(seen()["augmented"]) == len(seen()["train"]) == 12
    for (before, sfreq), (after, _) in zip(seen()["augmented"], seen()["train"], strict=True):
        assert (sfreq, torch.equal(3 * before, after)) == (160, True)


def test_a_batch_keeps_its_precision():
    doubled = run("model=power", "augmentation._target_=own_parts.in_double")
    np.testing.assert_array_equal(probabilities(doubled), probabilities(run("model=power")))


def test_every_global_generator_is_seeded_and_left_as_it_was():
    found = []
    for seed in (1, 2):
        random.seed(seed), np.random.seed(seed)
        found.append(probabilities(run("model=power", "augmentation._target_=own_parts.jitter", "fresh=true")))
        assert np.random.random() == np.random.RandomState(seed).random()
    np.testing.assert_array_equal(*found)


def test_a_chain_adds_trials_and_then_changes_each_batch_in_order():
    members = "augmentation.members=[{_target_:own_parts.scaled,factor:0},mixup,'noise std=2',mirror]"
    run("model=power", RECORDER, "augmentation=chain", members, "trainer.max_epochs=1")
    X, y = map(torch.cat, zip(*seen()["train"], strict=True))
    assert (y.shape, float(X.std())) == ((120, 2), pytest.approx(2, abs=0.05))


@pytest.mark.parametrize("model", ["csp_lda", "ensemble"])
def test_a_model_without_batches_says_so(model):
    (sentence,) = compose([f"model={model}", "augmentation=mixup"]).ignored
    assert sentence.startswith("augmentation=mixup is ignored")


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ("augmentation._target_=own_parts.without_labels", r"must return \(X, y\) as two tensors"),
        ("augmentation._target_=own_parts.doubled trainer.batch=[x,y,subject]", "turned 15 trials into 30"),
        ("augmentation._target_=own_parts.focal_loss", r"cannot be called with \(X, y\)"),
        ("augmentation._target_=pathlib.PurePath", "cannot be called"),
        ("augmentation=shift augmentation.seconds=9", "shorter than the input"),
        ("augmentation=chain augmentation.members=[mixp]", "Did you mean 'mixup'"),
        ("augmentation=chain augmentation.members=[]", "must be a list"),
        ("augmentation=chain augmentation.members=[mirror,noise] model=csp_lda", "Noise cannot be in"),
    ],
)
def test_wrong_input_is_refused_with_the_reason(overrides, words):
    with pytest.raises(mibench.InputError, match=words):
        run("model=power", *overrides.split())
