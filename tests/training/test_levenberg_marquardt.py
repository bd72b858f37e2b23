import copy

import numpy as np
import pytest
import torch
from scipy.optimize import least_squares
from torch import nn
from torch.nn.utils import parameters_to_vector
from torch.testing import assert_close

from mibench.core.errors import InputError
from mibench.training.damped_system import DampedSystem
from mibench.training.levenberg_marquardt import LevenbergMarquardt


def test_reaches_the_minimum_that_scipy_finds():
    x = torch.randn(80, 2).double()
    y = 1.5 * torch.tanh(x @ torch.tensor([[0.8], [-1.2]]).double() + 0.3) - 0.5 + 0.05 * torch.randn(80, 1)
    network = nn.Sequential(nn.Linear(2, 1), nn.Tanh(), nn.Linear(1, 1)).double()
    start = np.array([0.5, -0.5, 0.0, 1.0, 0.0])
    nn.utils.vector_to_parameters(torch.tensor(start), network.parameters())

    def residuals(p):
        return p[3] * np.tanh(x.numpy() @ p[:2] + p[2]) + p[4] - y.numpy()[:, 0]

    expected = least_squares(residuals, start, method="lm", xtol=1e-14, ftol=1e-14)
    optimizer = LevenbergMarquardt(network)
    losses = [optimizer.fit_step(x, y) for _ in range(40)]
    assert optimizer.converged
    assert losses == sorted(losses, reverse=True)
    assert losses[-1] == pytest.approx(np.mean(expected.fun**2), rel=1e-9)
    assert parameters_to_vector(network.parameters()).tolist() == pytest.approx(expected.x, abs=1e-5)


@pytest.mark.parametrize("rows", [7, 50], ids=["fewer errors than weights", "more errors than weights"])
def test_a_step_is_the_one_that_the_full_jacobian_gives(rows):
    network = nn.Sequential(
        nn.Flatten(), nn.Linear(6, 5), nn.Sigmoid(), nn.Linear(5, 4, bias=False), nn.ELU(inplace=True), nn.Linear(4, 3)
    ).double()
    x, y = torch.randn(rows, 2, 3).double(), torch.randn(rows, 3).double()
    outputs = network(x).flatten()
    gradients = [torch.autograd.grad(value, list(network.parameters()), retain_graph=True) for value in outputs]
    full = torch.stack([parameters_to_vector(gradient) for gradient in gradients])
    step = torch.linalg.solve(full.T @ full + 5 * torch.eye(full.shape[1]), full.T @ (y.flatten() - outputs))
    expected = parameters_to_vector(network.parameters()) + step

    optimizer = LevenbergMarquardt(network, damping=5, chunk=16)
    loss = optimizer.fit_step(x, y)
    assert_close(parameters_to_vector(network.parameters()), expected)
    assert loss == pytest.approx((network(x) - y).square().mean().item())
    assert optimizer.damping == pytest.approx(0.5)


def test_one_damped_system_solves_for_every_damping():
    root, right_side = torch.randn(30, 60).double(), torch.randn(60).double()
    matrix = root.T @ root
    system = DampedSystem(matrix.tril(), right_side)
    for damping in 10.0 ** np.arange(-3, 5):
        expected = torch.linalg.solve(matrix + damping * torch.eye(60).double(), right_side)
        assert (system.solve(damping) - expected).norm() < 1e-6 * expected.norm()


def test_damping_rises_until_the_error_falls():
    network = nn.Sequential(nn.Linear(2, 8), nn.Sigmoid(), nn.Linear(8, 1))
    x = torch.randn(200, 2)
    y = (x.prod(1, keepdim=True) > 0).float()
    before = (network(x) - y).square().mean().item()
    optimizer = LevenbergMarquardt(network, damping=1e-10)
    assert optimizer.fit_step(x, y) < before
    assert optimizer.damping > 1e-9
    assert min(optimizer.fit_step(x, y) for _ in range(40)) < 0.06


def test_weights_stay_when_no_step_helps():
    network, x = nn.Linear(3, 2), torch.randn(20, 3)
    state, optimizer = copy.deepcopy(network.state_dict()), LevenbergMarquardt(network)
    assert optimizer.fit_step(x, network(x).detach()) == 0
    assert optimizer.converged
    assert_close(network.state_dict(), state, atol=0, rtol=0)


@pytest.mark.parametrize(
    ("layers", "settings", "message"),
    [
        ([nn.Flatten(), nn.Linear(4, 2)], {"max_parameters": 9}, "limited to 9 parameters.*has 10.*optimizer=adam"),
        ([nn.Conv1d(2, 2, 2), nn.Flatten()], {}, "has Conv1d"),
        ([nn.Flatten(), nn.Linear(4, 2), nn.Dropout()], {}, "without randomness"),
        ([nn.Linear(2, 1), nn.Flatten()], {}, "one vector per trial"),
        ([nn.Flatten(), nn.Linear(4, 2), *[nn.Linear(2, 2)] * 2], {}, "applied once"),
        ([nn.Flatten(), nn.Linear(4, 2)], {"damping_factor": 1}, "damping_factor > 1"),
    ],
)
def test_what_it_cannot_train_is_refused(layers, settings, message):
    with pytest.raises(InputError, match=message):
        LevenbergMarquardt(nn.Sequential(*layers), **settings).fit_step(torch.randn(9, 2, 2), torch.randn(9, 2))
