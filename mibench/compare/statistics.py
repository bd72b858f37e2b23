"""Paired statistical tests. SciPy's are used, except where it lacks a test or computes it too slowly."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

_NEGLIGIBLE = 1e-12
_MOST_EXACT_PAIRS = 200


@dataclass(frozen=True)
class PairedTest:
    """The tests of paired differences, with their mean and its 95% interval.

    `effect_size` is Cohen's dz. It is None if all the differences are equal.
    """

    n: int
    mean: float
    low: float
    high: float
    effect_size: float | None
    p_t: float
    p_wilcoxon: float


def paired_test(differences: np.ndarray) -> PairedTest:
    """Test whether two or more paired differences are centred on zero, by two-sided t and Wilcoxon tests."""
    count, mean, sd = len(differences), float(differences.mean()), float(differences.std(ddof=1))
    p_wilcoxon = wilcoxon(differences)
    if sd < _NEGLIGIBLE:
        # The t statistic would be infinite. Equal differences give no evidence beyond their signs, so Wilcoxon's p is
        # used for both tests.
        return PairedTest(count, mean, mean, mean, None, p_wilcoxon, p_wilcoxon)
    test = stats.ttest_1samp(differences, 0)
    low, high = test.confidence_interval()
    return PairedTest(count, mean, float(low), float(high), mean / sd, float(test.pvalue), p_wilcoxon)


def wilcoxon(differences: np.ndarray) -> float:
    """Return the two-sided p of Wilcoxon's signed-rank test."""
    return min(1.0, 2 * min(wilcoxon_greater(differences), wilcoxon_greater(-differences)))


def wilcoxon_greater(differences: np.ndarray) -> float:
    """Return the one-sided p of Wilcoxon's signed-rank test, for differences above zero.

    Zeros are dropped. For up to 200 pairs the test is exact, even with ties. Accuracies nearly always tie, and SciPy is
    then exact only by trying all 2**n signs, so the distribution of the rank sum is computed here.
    """
    rounded = differences.round(12)  # Rounding makes 0.7 - 0.6 and 0.8 - 0.7 a tie.
    rounded = rounded[rounded != 0]
    if len(rounded) > _MOST_EXACT_PAIRS:
        return float(stats.wilcoxon(rounded, method="approx", alternative="greater").pvalue)
    doubled_ranks = (2 * stats.rankdata(np.abs(rounded))).astype(int)
    null_distribution = np.zeros(doubled_ranks.sum() + 1)
    null_distribution[0] = 1
    for rank in doubled_ranks:
        null_distribution = (null_distribution + np.roll(null_distribution, rank)) / 2
    return float(null_distribution[: doubled_ranks[rounded < 0].sum() + 1].sum())


def sign_flip_greater(differences: np.ndarray) -> float:
    """Return the one-sided p of the exact permutation test that the mean is above zero, over all 2**n signs."""
    sums = np.zeros(1)
    for difference in differences:
        sums = np.concatenate([sums - difference, sums + difference])
    return float((sums >= differences.sum() - _NEGLIGIBLE).mean())


def mcnemar(only_first: int, only_second: int) -> float:
    """Return the exact two-sided p of McNemar's test, from the numbers of trials that only one model gets right."""
    total = only_first + only_second
    return float(stats.binomtest(only_first, total).pvalue) if total else 1.0


def holm(p_values: Sequence[float]) -> list[float]:
    """Return the p-values with Holm's step-down correction, in the order given.

    statsmodels has this too, but is a heavy dependency, so only the tests use it.
    """
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.asarray(p_values)[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1).tolist()
