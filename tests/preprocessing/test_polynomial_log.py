import numpy as np
import pytest
from scipy.stats import ortho_group

from mibench.preprocessing import polynomial_log
from mibench.preprocessing.polynomial_log import polynomial_logm


def with_known_logarithm(rng, size, ratio):
    """A matrix whose eigenvalues span `ratio`, its inverse, and its logarithm."""
    logs = np.append([0, np.log(ratio)], rng.uniform(0, np.log(ratio), size))[:size] + rng.uniform(-30, 30)
    axes = ortho_group.rvs(size, random_state=rng) if size > 1 else np.eye(1)
    return [axes * values @ axes.T for values in (np.exp(logs), np.exp(-logs), logs)]


@pytest.mark.parametrize("size", [1, 2, 3, 16, 64])
def test_it_is_the_logarithm_whatever_the_scale_and_the_spread_of_the_eigenvalues(size):
    rng = np.random.default_rng(size)
    matrices, inverses, logs = np.stack([with_known_logarithm(rng, size, r) for r in np.geomspace(1, 1e7, 60)], axis=1)
    np.testing.assert_allclose(polynomial_logm(matrices, inverses), logs, atol=2e-7, rtol=0)


def test_a_matrix_as_uneven_as_eeg_needs_no_eigendecomposition(monkeypatch):
    monkeypatch.setattr(polynomial_log, "logm", lambda _: pytest.fail("it fell back"))
    matrix, inverse, log = with_known_logarithm(np.random.default_rng(0), 64, 300)
    np.testing.assert_allclose(polynomial_logm(matrix[None], inverse[None])[0], log, atol=1e-7, rtol=0)
