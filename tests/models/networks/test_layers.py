import pytest
import torch
from torch.nn import functional as F
from torch.testing import assert_close

from mibench.models.networks.layers.common import Dropout, elu, mean_pool
from mibench.models.networks.layers.depthwise_conv import depthwise_conv
from mibench.models.networks.layers.tiled_conv import tiled_conv

SIZES = [(50, 1, (0, 0)), (50, 10, (4, 5)), (25, 25, (0, 0)), (3, 16, (8, 8)), (128, 7, (6, 0)), (61, 2, (0, 1))]


def assert_same_with_gradients(fast, plain, *shapes):
    torch.manual_seed(0)
    inputs = [torch.randn(shape, dtype=torch.float64, requires_grad=True) for shape in shapes]
    actual, expected = fast(*inputs), plain(*inputs)
    direction = torch.randn_like(expected)
    assert_close(actual, expected)
    assert_close(torch.autograd.grad(actual, inputs, direction), torch.autograd.grad(expected, inputs, direction))


@pytest.mark.parametrize(("n_times", "taps", "padding"), SIZES)
def test_tiled_conv_is_conv1d(n_times, taps, padding):
    assert_same_with_gradients(
        lambda x, weight: tiled_conv(x.permute(2, 0, 1).contiguous(), weight, padding).permute(1, 2, 0),
        lambda x, weight: F.conv1d(F.pad(x, padding), weight),
        (37, 5, n_times),  # This is more columns than one block of `wide_product` holds.
        (9, 5, taps),
    )


@pytest.mark.parametrize(("n_times", "taps", "padding"), SIZES)
def test_depthwise_conv_is_grouped_conv1d(n_times, taps, padding):
    assert_same_with_gradients(
        lambda x, weight: depthwise_conv(x, weight, padding),
        lambda x, weight: F.conv1d(F.pad(x, padding), weight[:, None], groups=3),
        (2, 3, n_times),
        (3, taps),
    )


@pytest.mark.parametrize("shape", [(3, 5, 23), (4, 4, 32)])
def test_elu_and_mean_pool_are_torch_s(shape):
    assert_same_with_gradients(lambda x: mean_pool(elu(20 * x), 4), lambda x: F.avg_pool1d(F.elu(20 * x), 4), shape)


def test_dropout_keeps_the_mean_at_every_position_and_follows_the_seed():
    dropout, x = Dropout(0.3), torch.ones(20_001, 8)
    torch.manual_seed(0)
    y = dropout(x)
    assert_close((y == 0).float().mean(0), torch.full((8,), 0.3), atol=0.015, rtol=0)
    assert y.mean() == pytest.approx(1, abs=0.01)
    torch.manual_seed(0)
    assert torch.equal(dropout(x), y)
    assert dropout.eval()(x) is x


def test_shared_dropout_drops_whole_maps():
    torch.manual_seed(0)
    y = Dropout(0.5, shared_axis=2)(torch.ones(5, 7, 9))
    assert set(y.mean(2).flatten().tolist()) == {0, 2}
