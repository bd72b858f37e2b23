import numpy as np
import pytest
from scipy.stats import ortho_group

from mibench.preprocessing import polynomial_log
from mibench.preprocessing.polynomial_log import polynomial_logm, square_roots


def with_known_logarithm(rng, size, ratio, level=0):
    """Return a matrix whose eigenvalues span `ratio` from e^`level` up, and its logarithm."""
    logs = np.append([0, np.log(ratio)], rng.uniform(0, np.log(ratio), size))[:size] + level
    axes = ortho_group.rvs(size, random_state=rng) if size > 1 else np.eye(1)
    return [axes * values @ axes.T for values in (np.exp(logs), logs)]


@pytest.mark.parametrize("size", [1, 2, 3, 16, 64])
def test_it_is_the_logarithm_whatever_the_scale_and_the_spread_of_the_eigenvalues(size):
    rng = np.random.default_rng(size)
    cases = [with_known_logarithm(rng, size, ratio, rng.uniform(-70, 70)) for ratio in np.geomspace(1, 1e7, 200)]
    matrices, logs = np.stack(cases, axis=1)
    np.testing.assert_allclose(polynomial_logm(square_roots(matrices)), logs, atol=2e-4, rtol=0)


def test_a_condition_number_typical_of_eeg_needs_no_eigendecomposition(monkeypatch):
    monkeypatch.setattr(polynomial_log, "logm", lambda _: pytest.fail("it fell back"))
    matrix, log = with_known_logarithm(np.random.default_rng(0), 64, 300, -3)
    np.testing.assert_allclose(polynomial_logm(square_roots(matrix[None]))[0], log, atol=1e-5, rtol=0)


def test_a_logarithm_does_not_depend_on_the_others_in_its_stack():
    rng = np.random.default_rng(0)
    roots = square_roots(np.stack([with_known_logarithm(rng, 21, ratio)[0] for ratio in np.geomspace(1, 1e5, 9)]))
    np.testing.assert_array_equal(polynomial_logm(roots), [polynomial_logm(one[None])[0] for one in roots])
