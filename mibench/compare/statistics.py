"""Paired tests between runs. They are SciPy's, but for those that it lacks or computes too slowly."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

_NEGLIGIBLE = 1e-12
_MOST_EXACT_PAIRS = 200


@dataclass(frozen=True)
class PairedTest:
    """Tests of differences, one per unit. `effect_size` is Cohen's d_z, and None if they are all the same."""

    n: int
    mean: float
    low: float
    high: float
    effect_size: float | None
    p_t: float
    p_wilcoxon: float


def paired_test(differences: np.ndarray) -> PairedTest:
    """Two-sided tests that two or more paired differences are centred on zero."""
    count, mean, spread = len(differences), float(differences.mean()), float(differences.std(ddof=1))
    p_wilcoxon = wilcoxon(differences)
    if spread < _NEGLIGIBLE:  # t would be infinite, but equal differences are no more evidence than their signs
        return PairedTest(count, mean, mean, mean, None, p_wilcoxon, p_wilcoxon)
    test = stats.ttest_1samp(differences, 0)
    low, high = test.confidence_interval()
    return PairedTest(count, mean, float(low), float(high), mean / spread, float(test.pvalue), p_wilcoxon)


def wilcoxon(differences: np.ndarray) -> float:
    """The two-sided p of the signed-rank test."""
    return min(1.0, 2 * min(wilcoxon_greater(differences), wilcoxon_greater(-differences)))


def wilcoxon_greater(differences: np.ndarray) -> float:
    """The one-sided p of the signed-rank test. Zeros are dropped; up to 200 pairs it is exact, ties included.

    Accuracies nearly always tie, and then SciPy is exact only by trying all 2**n signs. This counts the sums instead.
    """
    rounded = differences.round(12)  # 0.7 - 0.6 and 0.8 - 0.7 are a tie
    rounded = rounded[rounded != 0]
    if len(rounded) > _MOST_EXACT_PAIRS:
        return float(stats.wilcoxon(rounded, method="approx", alternative="greater").pvalue)
    doubled_ranks = (2 * stats.rankdata(np.abs(rounded))).astype(int)
    chances = np.zeros(doubled_ranks.sum() + 1)
    chances[0] = 1
    for rank in doubled_ranks:
        chances = (chances + np.roll(chances, rank)) / 2
    return float(chances[: doubled_ranks[rounded < 0].sum() + 1].sum())


def sign_flip_greater(differences: np.ndarray) -> float:
    """The one-sided p of the permutation test of the mean, over all 2**n signs."""
    sums = np.zeros(1)
    for difference in differences:
        sums = np.concatenate([sums - difference, sums + difference])
    return float((sums >= differences.sum() - _NEGLIGIBLE).mean())


def mcnemar(only_first: int, only_second: int) -> float:
    """The exact two-sided p, from the counts of trials that just one of two models gets right."""
    total = only_first + only_second
    return float(stats.binomtest(only_first, total).pvalue) if total else 1.0


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down correction, in the order given. It is tested against statsmodels, a heavy dependency."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.asarray(p_values)[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1).tolist()
