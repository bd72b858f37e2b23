import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.stats.anova import AnovaRM
from statsmodels.stats.contingency_tables import mcnemar
from statsmodels.stats.multitest import multipletests

from mibench.compare import statistics
from mibench.core.errors import InputError
from mibench.evaluation import metrics
from mibench.evaluation.predictions import Predictions
from mibench.papers.anova import method_by_class_anova


@pytest.mark.parametrize("shape", [(2, 2, 2), (5, 4, 2), (9, 3, 4)])
def test_anova_agrees_with_statsmodels(shape):
    scores = np.random.default_rng(0).normal(size=shape) + 0.4 * np.arange(shape[1])[:, None]
    frame = pd.DataFrame([(*place, value) for place, value in np.ndenumerate(scores)], columns=list("smky"))
    expected = AnovaRM(frame, "y", "s", ["m", "k"]).fit().anova_table
    ours = method_by_class_anova(scores)
    for name, row in (("method", "m"), ("class", "k"), ("interaction", "m:k")):
        assert ours[name] == pytest.approx(tuple(expected.loc[row]))


def test_anova_refuses_one_subject():
    with pytest.raises(InputError, match="at least 2 subjects"):
        method_by_class_anova(np.ones((1, 3, 2)))


@given(st.integers(2, 40), st.integers(0, 1000))
def test_paired_test_agrees_with_scipy(count, seed):
    differences = np.random.default_rng(seed).normal(0.02, 0.05, count)
    ours, expected = statistics.paired_test(differences), stats.ttest_1samp(differences, 0)
    assert ours.p_t == pytest.approx(expected.pvalue)
    assert (ours.low, ours.high) == pytest.approx(tuple(expected.confidence_interval()))
    assert ours.effect_size == pytest.approx(expected.statistic / count**0.5)
    assert ours.p_wilcoxon == pytest.approx(stats.wilcoxon(differences, method="exact").pvalue)


@pytest.mark.parametrize("seed", range(4))
def test_wilcoxon_is_exact_with_ties_and_zeros(seed):
    first, second = np.random.default_rng(seed).integers(5, 10, (2, 9))
    expected = stats.wilcoxon(first - second, method=stats.PermutationMethod(n_resamples=np.inf)).pvalue
    assert statistics.wilcoxon(first / 10 - second / 10) == pytest.approx(expected)


def test_wilcoxon_of_many_pairs_agrees_with_scipy():
    differences = np.random.default_rng(0).integers(-8, 10, 400).astype(float)
    assert statistics.wilcoxon(differences) == pytest.approx(stats.wilcoxon(differences, method="approx").pvalue)


def test_equal_differences_get_the_p_of_their_signs():
    assert statistics.paired_test(np.zeros(6)).p_t == 1
    assert statistics.paired_test(np.full(2, 0.1)).p_t == 0.5


@given(st.integers(0, 300), st.integers(0, 300))
def test_single_trials_get_mcnemars_test(first, second):
    differences = np.repeat([1.0, -1.0, 0.0], [first, second, 10])
    assert statistics.wilcoxon(differences) == pytest.approx(mcnemar([[5, first], [second, 5]]).pvalue)


@given(st.integers(2, 40), st.integers(0, 1000))
def test_each_tail_of_wilcoxons_test_is_scipys(count, seed):
    differences = np.random.default_rng(seed).normal(0, 0.05, count)
    expected = [stats.wilcoxon(differences, method="exact", alternative=side).pvalue for side in ("greater", "less")]
    assert statistics.wilcoxon_tails(differences) == pytest.approx(expected)


def test_an_inflated_variance_widens_the_interval_and_raises_both_p_values():
    differences = np.random.default_rng(0).normal(0.3, 1, 300)
    ours, error = statistics.paired_test(differences, 2), stats.sem(differences) * 2**0.5
    assert ours.p_t == pytest.approx(2 * stats.t.sf(differences.mean() / error, 299))
    assert (ours.low, ours.high) == pytest.approx(stats.t.interval(0.95, 299, differences.mean(), error))
    z = stats.wilcoxon(differences, method="approx").zstatistic
    assert ours.p_wilcoxon == pytest.approx(2 * stats.norm.cdf(z / 2**0.5))


@given(st.lists(st.floats(0, 0.1), min_size=2, max_size=12), st.integers(1, 11))
def test_holm_for_some_of_the_tests_is_never_below_that_for_all(p_values, count):
    some, whole = statistics.holm(p_values[:count], len(p_values)), multipletests(p_values, method="holm")[1]
    padded = [*p_values[:count], *[1] * len(p_values[count:])]
    assert some == pytest.approx(multipletests(padded, method="holm")[1][:count].tolist())
    assert (np.array(some) >= whole[:count] - 1e-12).all()


@pytest.mark.parametrize("p_values", [[0.03], [0.04, 0.01, 0.01, 0.9], [0.5, 0.001, 0.02, 0.021, 0.4]])
def test_holm_agrees_with_statsmodels(p_values):
    assert statistics.holm(p_values) == pytest.approx(multipletests(p_values, method="holm")[1].tolist())


@pytest.mark.parametrize(
    ("subjects", "trials", "shape"),
    [(5, 45, (7, 3)), (20, 45, (7, 3)), (9, 100, (4, 1)), (10, 30, (50, 50)), (1, 60, None), (1, 200, None)],
)
def test_accuracy_interval_covers(subjects, trials, shape):
    """Subjects' true accuracies follow a beta distribution; Beta(7, 3) has an SD of 14 points."""
    rng, truth, repeats = np.random.default_rng(0), shape[0] / sum(shape) if shape else 0.8, 500
    ids = np.repeat(np.arange(subjects), trials)
    same = np.full(len(ids), "1")
    columns = {"subject": ids.astype(str), "session": same, "run": same, "trial": np.arange(len(ids))}
    columns |= {"fold": np.ones(len(ids)), "block": np.full(len(ids), -1)}
    covered = 0
    for _ in range(repeats):
        skill = rng.beta(*shape, subjects)[ids] if shape else truth
        guesses = np.eye(2)[(rng.random(len(ids)) >= skill).astype(int)]
        low, high = metrics.accuracy_interval(Predictions(columns, np.zeros(len(ids), int), guesses, ("a", "b")))
        covered += low <= truth <= high
    print(f"coverage {covered / repeats}")
    assert 0.925 <= covered / repeats <= 0.995  # 0.925 is 2.5 standard errors below 0.95
