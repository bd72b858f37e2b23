import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st
from sklearn.linear_model import Ridge
from torch import nn

import mibench
from mibench.models.elm import SOLVERS
from mibench.models.networks.convnet import ConvNet
from mibench.training import loop
from tests.support import QUICK, read_rows

BRIEF = [*QUICK, "trainer.max_epochs=2", "protocol.folds=2"]


def test_convnet_has_the_authors_size():
    network = ConvNet(n_chans=64, n_times=656, n_outputs=2, fc1=15, fc2=None)
    assert sum(parameter.numel() for parameter in network.parameters()) == 16_853
    assert network.features(torch.zeros(2, 64, 656)).shape == (2, 816)


@pytest.mark.parametrize("n_times", [128, 201, 656])
def test_convnet_equals_the_textbook_conv2d(n_times):
    network, layers = ConvNet(n_chans=5, n_times=n_times, n_outputs=2), []
    for index, conv in enumerate(
        [nn.Conv2d(1, 6, (5, 2), (1, 2)), nn.Conv2d(6, 12, (1, 11)), nn.Conv2d(12, 24, (1, 10))]
    ):
        ours = network.convolutions[4 * index]
        conv.load_state_dict({"weight": ours.weight.reshape(conv.weight.shape), "bias": ours.bias})
        layers += [conv, nn.BatchNorm2d(conv.out_channels), nn.ReLU(), nn.MaxPool2d((1, 2))]
    x = torch.randn(6, 5, n_times)
    torch.testing.assert_close(network.features(x), nn.Sequential(*layers)(x[:, None]).flatten(1), atol=1e-4, rtol=0)


@given(st.integers(2, 40), st.integers(1, 40), st.sampled_from([0.01, 1, 100]), st.sampled_from(list(SOLVERS)))
def test_both_solvers_are_ridge_regression(rows, neurons, ridge, solver):
    rng = np.random.default_rng(rows)
    hidden, targets = rng.standard_normal((rows, neurons)), rng.standard_normal((rows, 3))
    expected = Ridge(ridge, fit_intercept=False).fit(hidden, targets).coef_.T
    np.testing.assert_allclose(SOLVERS[solver](hidden, targets, [ridge])[0], expected, atol=1e-8)


def test_heads_and_widths_share_each_folds_convolutions_and_elm_equals_luelm(monkeypatch):
    calls, train = [], loop.train_network
    monkeypatch.setattr(loop, "train_network", lambda *args, **kwargs: calls.append(1) or train(*args, **kwargs))
    elm, _, luelm, other = mibench.sweep(*BRIEF, "model=convnet_elm,convnet_luelm", "model.neurons=50,60").runs
    mibench.run(*BRIEF, "model=convnet")
    assert len(calls) == 2
    np.testing.assert_allclose(elm.predictions.p_left_hand, luelm.predictions.p_left_hand, atol=1e-6)
    assert not np.allclose(luelm.predictions.p_left_hand, other.predictions.p_left_hand)


def test_training_stops_after_its_patience_and_restores_the_best_epoch():
    run = mibench.run(*QUICK, "model=convnet", "dataset.effect=0", "protocol=holdout", "trainer.patience=3")
    losses = [float(row["validation_loss"]) for row in read_rows(run.path / "history.csv")]
    assert len(losses) == np.argmin(losses) + 1 + 3
    kept = [-np.log(float(row[f"p_{row['label']}"])) for row in read_rows(run.path / "validation.csv")]
    assert np.mean(kept) == pytest.approx(min(losses), abs=1e-5)


def test_the_rate_falls_tenfold_every_ten_epochs(monkeypatch):
    rates, step = [], torch.optim.SGD.step

    def recording_step(self, closure):
        rates.append(self.param_groups[0]["lr"])
        return step(self, closure)

    monkeypatch.setattr(torch.optim.SGD, "step", recording_step)
    mibench.run(
        *QUICK, "model=convnet", "optimizer=sgdm", "protocol=holdout", "trainer.max_epochs=21", "trainer.patience=null"
    )
    assert rates == pytest.approx([1e-2] * 10 + [1e-3] * 10 + [1e-4])
