"""The models' own fast formulas give the same results as SciPy and scikit-learn."""

import numpy as np
import pytest
import scipy.special
from hypothesis import given
from hypothesis import strategies as st
from sklearn.linear_model import Ridge

from mibench.models.base import softmax
from mibench.models.ridge import decompose, held_out_scores


@given(st.integers(0, 1000), st.sampled_from([1e-3, 1, 1e4]))
def test_softmax_equals_scipys(seed, scale):
    scores = scale * np.random.default_rng(seed).standard_normal((6, 3))
    np.testing.assert_allclose(softmax(scores), scipy.special.softmax(scores, axis=-1), atol=1e-12)


@pytest.mark.parametrize("width", [5, 60])
def test_held_out_scores_equal_scikit_learns_ridge_fitted_without_the_group(width):
    rng, ridges = np.random.default_rng(0), [0.1, 30.0]
    features, targets = rng.standard_normal((30, width)), rng.standard_normal((30, 2))
    groups = np.split(rng.permutation(30), [1, 8, 20])
    for ridge, scores in zip(ridges, held_out_scores(*decompose(features), targets, groups, ridges), strict=True):
        for rows in groups:
            others = np.delete(np.arange(30), rows)
            fitted = Ridge(ridge, fit_intercept=False).fit(features[others], targets[others])
            np.testing.assert_allclose(scores[rows], fitted.predict(features[rows]), atol=1e-6)
