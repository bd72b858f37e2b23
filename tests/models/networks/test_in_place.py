"""A network gives the same result on an `Unscaled` batch as on a batch that is copied and scaled."""

import copy

import numpy as np
import pytest
import torch
from torch.testing import assert_close

from mibench.core.components import Component
from mibench.data.trials import Trials
from mibench.preprocessing.steps import channel_moments
from mibench.training.scaled import ScaledNetwork
from mibench.training.unscaled import Unscaled
from tests.models.networks.test_networks import NETWORKS, build, gradients_and_statistics, textbook_version

TAKE_UNSCALED_BATCHES = [name for name, kind in NETWORKS.items() if getattr(kind, "func", kind).reads_in_place]


@pytest.mark.parametrize("name", TAKE_UNSCALED_BATCHES)
@pytest.mark.parametrize(("batch", "n_times", "is_training"), [(2, 451, True), (9, 630, True), (5, 453, False)])
def test_an_unscaled_batch_gives_the_textbook_s_scores_and_gradients(name, batch, n_times, is_training):
    net = build(name, 3, n_times).double().train(is_training)
    reference, direction = copy.deepcopy(net), torch.randn(batch, 3).double()
    mean, gain = 5 * torch.randn(3, 1).double(), torch.rand(3, 1).double() + 0.2
    windows = (torch.randn(batch, 3, n_times + 7).double() + mean)[..., 7:]
    with torch.set_grad_enabled(is_training):
        fast, slow = (
            net(Unscaled(list(windows.numpy()), mean, gain)),
            textbook_version(name)(reference, (windows - mean) * gain),
        )
    assert_close(fast, slow, atol=1e-6, rtol=0)
    if is_training:
        fast.backward(direction)
        slow.backward(direction)
        assert_close(gradients_and_statistics(net), gradients_and_statistics(reference), atol=1e-5, rtol=1e-5)


def test_flat_trials_whose_samples_tie_in_the_pooling_get_the_textbook_s_gradient():
    net, x = build("convnet", 3, 200).double(), torch.randn(6, 3, 200).double()
    x[:2] = 1.0
    reference = copy.deepcopy(net)
    net(x).sum().backward()
    textbook_version("convnet")(reference, x).sum().backward()
    assert_close(gradients_and_statistics(net), gradients_and_statistics(reference), atol=1e-5, rtol=1e-5)


@pytest.mark.parametrize(("offset", "reads_in_place"), [(3, True), (1e5, False)])
def test_features_of_windows_are_right_for_small_and_large_channel_offsets(offset, reads_in_place):
    signals = np.random.default_rng(0).standard_normal((30, 3, 300)) + offset
    windows = Trials(signals, 0, sfreq=100, ch_names="abc", classes="xy").windows(200, 50)
    network = Component("mibench.models.networks.convnet.ConvNet")
    module = ScaledNetwork.create(network, {"n_chans": 3, "n_times": 200, "n_outputs": 2}, seed=0).eval()
    module.set_scaling(*channel_moments(windows))
    with torch.no_grad():
        expected = module.network.convolutions(module.scale(torch.from_numpy(windows.X)))
    assert module.reads_in_place is reads_in_place
    assert_close(torch.from_numpy(module.features(windows)), expected, atol=1e-5, rtol=0)
