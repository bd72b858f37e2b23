import copy
import functools
import math
import pickle
import re

import pytest
import torch
from torch import nn
from torch.testing import assert_close

from mibench.core.errors import InputError
from mibench.models.networks.atcnet import ATCNet
from mibench.models.networks.cnn import CNN
from mibench.models.networks.cnn_lstm import CnnLstm
from mibench.models.networks.convnet import ConvNet
from mibench.models.networks.deep_convnet import DeepConvNet
from mibench.models.networks.eegnet import EEGNet
from mibench.models.networks.layers.common import Dropout
from mibench.models.networks.multiscale_cnn import MultiscaleCNN
from mibench.models.networks.shallow_convnet import ShallowConvNet
from mibench.models.networks.st_cnn_lstm import StCnnLstm
from mibench.models.networks.tang_cnn import TangCNN
from mibench.models.networks.transformer import Transformer
from tests.models.networks import textbook

NETWORKS = {
    "convnet": ConvNet,
    "eegnet": EEGNet,
    "shallow_convnet": ShallowConvNet,
    "deep_convnet": DeepConvNet,
    "atcnet": ATCNet,
    "cnn": CNN,
    "multiscale_cnn": MultiscaleCNN,
    "st_cnn_lstm": StCnnLstm,
    "st_cnn_lstm_attention": functools.partial(StCnnLstm, attention=True),
    "transformer": Transformer,
    "tang_cnn": TangCNN,
    "cnn_lstm": CnnLstm,
}
every_network = pytest.mark.parametrize("name", NETWORKS)


def build(name, n_chans, n_times):
    """Build the network without dropout, and with random batch norms, some of which have negative weights."""
    net = NETWORKS[name](n_chans=n_chans, n_times=n_times, n_outputs=3)
    for layer in net.modules():
        if isinstance(layer, Dropout):
            layer.threshold = 0
        if isinstance(layer, nn.Dropout):
            layer.p = 0
        if isinstance(layer, nn.BatchNorm1d | nn.BatchNorm2d):
            randomise(layer)
    return net


@torch.no_grad()
def randomise(norm):
    norm.weight.uniform_(0.5, 1.5)[::3] *= -1
    norm.bias.normal_(0, 0.3)
    norm.running_mean.normal_(0, 0.1)
    norm.running_var.uniform_(0.1, 1)


def textbook_version(name):
    return getattr(textbook, name.removesuffix("_attention"))


def gradients_and_statistics(net):
    """Return the gradients, with zero for a missing one, and the running statistics."""
    trained = {key: value for key, value in net.named_parameters() if value.requires_grad}
    gradients = {key: 0 * value if value.grad is None else value.grad for key, value in trained.items()}
    return gradients | {key: value for key, value in net.named_buffers() if "running" in key}


def count_parameters(net):
    return sum(parameter.numel() for parameter in net.parameters())


@every_network
@pytest.mark.parametrize(("batch", "n_chans", "n_times"), [(9, 3, 656), (1, 13, 164), (8, 1, 251)])
def test_predicts_as_the_textbook_network(name, batch, n_chans, n_times):
    net, x = build(name, n_chans, n_times).eval(), torch.randn(batch, n_chans, n_times)
    with torch.no_grad():
        assert_close(net(x), textbook_version(name)(net, x), atol=1e-4, rtol=0)


@every_network
def test_gives_the_textbook_networks_gradient_for_its_input(name):
    """The audit's attributions need it."""
    net, x = build(name, 3, 164).double().eval(), torch.randn(8, 3, 164).double().requires_grad_()
    fast, slow = (torch.autograd.grad(scores[:, 0].sum(), x)[0] for scores in (net(x), textbook_version(name)(net, x)))
    assert (fast - slow).norm() < 1e-4 * slow.norm()


@every_network
def test_trains_as_the_textbook_network(name):
    n_chans, n_times = {"deep_convnet": (4, 450), "atcnet": (4, 620), "st_cnn_lstm": (12, 135)}.get(name, (4, 167))
    net = build(name, n_chans, n_times).double()
    reference = copy.deepcopy(net)
    x, direction = torch.randn(8, n_chans, n_times).double() + 0.3, torch.randn(8, 3).double()
    fast, slow = net(x), textbook_version(name)(reference, x)
    assert_close(fast, slow, atol=1e-6, rtol=0)
    fast.backward(direction)
    slow.backward(direction)

    assert_close(gradients_and_statistics(net), gradients_and_statistics(reference), atol=1e-5, rtol=1e-5)


def test_eegnet_can_represent_the_papers_batch_norm_between_its_filters():
    net, x = build("eegnet", 5, 128).eval(), torch.randn(4, 5, 128)
    first_norm = nn.BatchNorm2d(8).eval()
    randomise(first_norm)
    with torch.no_grad():
        expected = textbook.eegnet(net, x, first_norm)
        shift = first_norm(torch.zeros(1, 8, 1, 1)).flatten()
        net.temporal *= (first_norm(torch.ones(1, 8, 1, 1)).flatten() - shift)[:, None]
        net.norm1.running_mean -= shift.repeat_interleave(2) * net.spatial.sum(1)
        assert_close(net(x), expected, atol=1e-4, rtol=0)


def test_multiscale_sampled_statistics_are_near_the_whole_batch_s():
    net, x = build("multiscale_cnn", 8, 330), torch.randn(32, 8, 330)
    net.norm1.momentum = 1.0
    with torch.no_grad():
        net(x)
        assert_close(net.norm1.running_var, textbook.multiscale_maps(net, x).var((0, 2, 3)), atol=0, rtol=0.2)


@pytest.mark.parametrize(
    ("name", "n_chans", "n_times", "expected"),
    [
        ("cnn", 22, 250, 271_529),
        ("multiscale_cnn", 22, 250, 372_164),
        ("transformer", 22, 1000, 462_972),
        # Keras counts the batch norms' running statistics (688), and has one LSTM bias where torch has two (608).
        ("st_cnn_lstm", 22, 1000, 804_260 - 688 + 608),
        ("st_cnn_lstm_attention", 22, 1000, 804_260 - 688 + 608),
        ("cnn_lstm", 4, 125, 37_928 + 300),
        ("tang_cnn", 28, 60, 8 * 29 + 40 * 11 + 100 * 241 + 4 * 101),
    ],
)
def test_parameter_count_is_the_paper_s(name, n_chans, n_times, expected):
    assert count_parameters(NETWORKS[name](n_chans=n_chans, n_times=n_times, n_outputs=4)) == expected


@every_network
def test_the_minimum_length_in_the_error_message_works(name):
    with pytest.raises(InputError, match="at least") as refusal:
        NETWORKS[name](n_chans=2, n_times=1, n_outputs=2)
    least = int(re.search(r"at least (\d+)", str(refusal.value))[1])
    net = NETWORKS[name](n_chans=2, n_times=least, n_outputs=2)
    logits = net(torch.randn(8, 2, least))
    logits.sum().backward()
    assert logits.shape == (8, 2)
    assert all(value.isfinite().all() for value in gradients_and_statistics(net).values())
    untrained = [key for key, value in net.named_parameters() if value.requires_grad and value.grad is None]
    # A batch norm follows each of these biases, so its gradient is zero.
    assert untrained == [f"convolutions.{index}.bias" for index in (0, 4, 8) if name == "convnet"]


@every_network
def test_predictions_follow_training_and_loading(name):
    """No value that was cached from earlier weights, or made in inference mode, may affect later calls."""
    net, x = NETWORKS[name](n_chans=3, n_times=170, n_outputs=2), torch.randn(8, 3, 170)
    other = NETWORKS[name](n_chans=3, n_times=170, n_outputs=2).eval()
    with torch.inference_mode():
        before = net.eval()(x)
        other(x)
    optimizer = torch.optim.Adam(net.train().parameters(), fused=True)
    net(x).square().sum().backward()
    optimizer.step()
    other.load_state_dict(net.state_dict())
    with torch.no_grad():
        after = net.eval()(x)
        assert not torch.allclose(after, before)
        assert_close(other(x), after)
        assert_close(pickle.loads(pickle.dumps(net))(x), after)


@every_network
def test_runs_on_another_device(name):
    """The meta device runs the same code as a GPU, and fails on any tensor that is left on the CPU."""
    net = NETWORKS[name](n_chans=3, n_times=170, n_outputs=2).to("meta")
    x = torch.empty(8, 3, 170, device="meta")
    net(x).sum().backward()
    assert net.eval()(x).shape == (8, 2)


def test_max_norm_limits_only_the_large_weights():
    eegnet, atcnet = build("eegnet", 4, 64), build("atcnet", 4, 64)
    with torch.no_grad():
        eegnet.spatial[0], eegnet.spatial[1] = 3.0, 0.1
        atcnet.classifier.weight[0, :, 0], atcnet.classifier.weight[0, :, 1] = 3.0, 0.01
    eegnet.constrain()
    atcnet.constrain()
    assert eegnet.spatial.norm(dim=1)[:2].tolist() == pytest.approx([1, 0.2])
    assert atcnet.classifier.weight[0].norm(dim=0)[:2].tolist() == pytest.approx([0.25, 0.01 * math.sqrt(3)])


def test_tang_rates_and_initial_weights_follow_the_fan_in():
    net = TangCNN(n_chans=28, n_times=60, n_outputs=2)
    groups = net.rate_groups()
    assert [rate for _, rate in groups] == pytest.approx([2 / (60 * 28**0.5), 2 / (6 * 10**0.5), 240**-0.5, 0.1])
    assert sum(len(parameters) for parameters, _ in groups) == len(list(net.parameters()))
    for (parameters, _), inputs in zip(groups, (28, 10, 240, 100), strict=True):
        assert 0.9 / inputs < parameters[0].abs().max() <= 1 / inputs


def test_pretraining_makes_tokens_that_keep_the_signal_and_then_freezes_them():
    net = Transformer(n_chans=4, n_times=50, n_outputs=2, width=8, pretrain_steps=120, pretrain_rate=0.01)
    x = torch.randn(60, 4, 5).repeat_interleave(10, dim=2)

    def unexplained():
        tokens, levels = net.encoder(x).flatten(0, 1), x[..., ::10].mT.flatten(0, 1)
        tokens = nn.functional.pad(tokens, (0, 1), value=1)
        return (tokens @ tokens.pinverse() @ levels - levels).square().mean()

    before = unexplained()
    net.pretrain(x)
    assert unexplained() < min(0.1, before / 3)
    state = copy.deepcopy(net.encoder.state_dict())
    net.train()(torch.randn(4, 4, 50)).sum().backward()
    assert_close(net.encoder.state_dict(), state)
    assert all(parameter.grad is None for parameter in net.encoder.parameters())


@pytest.mark.parametrize(
    ("name", "setting", "message"),
    [
        ("transformer", {"heads": 7}, "multiple of model.heads"),
        ("deep_convnet", {"kernel": 10, "pool": 3}, "at least 441"),
    ],
)
def test_impossible_settings_are_refused(name, setting, message):
    with pytest.raises(InputError, match=message):
        NETWORKS[name](n_chans=3, n_times=250, n_outputs=2, **setting)
