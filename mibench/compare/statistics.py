"""Paired statistical tests. They are tested against SciPy's, which are too slow for the thousand pairs of a grid."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import bdtr, ndtr, ndtri, stdtr, stdtrit

ALPHA = 0.05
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


def margin_of_mean(values: np.ndarray) -> float:
    """Return half the width of Student's 95% interval for the mean of two or more values."""
    return float(stdtrit(len(values) - 1, 0.975) * values.std(ddof=1) / np.sqrt(len(values)))


def paired_test(differences: np.ndarray, inflation: float = 1.0) -> PairedTest:
    """Test whether two or more paired differences are centred on zero, by two-sided t and Wilcoxon tests.

    If the differences are not independent, `inflation` is the factor by which that raises the variance of their mean.
    """
    count, mean, sd = len(differences), float(differences.mean()), float(differences.std(ddof=1))
    p_wilcoxon = wilcoxon(differences)
    p_wilcoxon = p_wilcoxon if inflation == 1 else float(2 * ndtr(ndtri(p_wilcoxon / 2) / np.sqrt(inflation)))
    if sd < _NEGLIGIBLE:
        # The t statistic would be infinite. Equal differences give no evidence beyond their signs, so Wilcoxon's p is
        # used for both tests.
        return PairedTest(count, mean, mean, mean, None, p_wilcoxon, p_wilcoxon)
    margin = margin_of_mean(differences) * inflation**0.5
    p_t = float(2 * stdtr(count - 1, -abs(mean) / sd * np.sqrt(count / inflation)))
    return PairedTest(count, mean, mean - margin, mean + margin, mean / sd, p_t, p_wilcoxon)


def mean_ranks(values: np.ndarray) -> np.ndarray:
    """Return the rank of each value from 1, in ascending order. Equal values get the mean of their ranks."""
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - (counts - 1) / 2)[places]


def wilcoxon(differences: np.ndarray) -> float:
    """Return the two-sided p of Wilcoxon's signed-rank test."""
    return min(1.0, 2 * min(wilcoxon_tails(differences)))


def wilcoxon_tails(differences: np.ndarray) -> tuple[float, float]:
    """Return the one-sided p-values of Wilcoxon's signed-rank test, for differences above zero and below it.

    Zeros are dropped. For up to 200 pairs the test is exact, even with ties. Accuracies nearly always tie, and SciPy is
    then exact only by trying all 2**n signs, so the distribution of the rank sum is computed here. If all differences
    have one size, as those of single trials do, this is McNemar's test, which is exact for any number.
    """
    rounded = differences.round(12)  # Rounding makes 0.7 - 0.6 and 0.8 - 0.7 a tie.
    rounded = rounded[rounded != 0]
    sizes, is_negative = np.abs(rounded), rounded < 0
    if len(np.unique(sizes)) < 2:
        count = int(is_negative.sum())
        return float(bdtr(count, len(sizes), 0.5)), float(bdtr(len(sizes) - count, len(sizes), 0.5))
    ranks = (2 * mean_ranks(sizes)).astype(int)  # Doubled ranks are whole numbers.
    below, above = ranks[is_negative].sum(), ranks[~is_negative].sum()
    if len(ranks) > _MOST_EXACT_PAIRS:
        z = (below - above) / np.linalg.norm(ranks)
        return float(ndtr(z)), float(ndtr(-z))
    # The distribution is symmetric, so it is needed only up to the smaller of the two sums.
    null_distribution = np.zeros(min(below, above) + 1)
    null_distribution[0] = 0.5 ** len(ranks)
    for rank in ranks.tolist():
        null_distribution[rank:] += null_distribution[:-rank]
    tails = float(null_distribution.sum()), float(1 - null_distribution[:-1].sum())
    return tails if below <= above else (tails[1], tails[0])


def sign_flip_tails(differences: np.ndarray) -> tuple[float, float]:
    """Return the one-sided p-values of the exact permutation test, for a mean above zero and below it.

    It covers all 2**n signs, by pairing the sums of one half of the differences with the sorted sums of the other.
    """
    first, second = (np.sort(_signed_sums(half)) for half in np.array_split(differences, 2))
    total, count = differences.sum(), len(first) * len(second)
    n_below = np.searchsorted(second, total - _NEGLIGIBLE - first).sum()
    return float(1 - n_below / count), float(np.searchsorted(second, total + _NEGLIGIBLE - first).sum() / count)


def _signed_sums(values: np.ndarray) -> np.ndarray:
    sums = np.zeros(1)
    for value in values:
        sums = np.concatenate([sums - value, sums + value])
    return sums


def holm(p_values: Sequence[float], n_tests: int | None = None) -> list[float]:
    """Return the p-values with Holm's step-down correction, in the order given.

    If they are only some of `n_tests`, the others count as 1, which can only raise the results. statsmodels has this
    correction too, but is a heavy dependency, so only the tests use it.
    """
    order = np.argsort(p_values)
    factors = (n_tests or len(order)) - np.arange(len(order))
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.asarray(p_values)[order] * factors)
    return np.minimum(adjusted, 1).tolist()
