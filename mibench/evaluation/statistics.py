"""Tests and intervals over subjects. `scipy.stats` takes a second to import, so they rest on `scipy.special`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from mibench.core.errors import InputError

_NEGLIGIBLE = 1e-12
_MOST_EXACT_PAIRS = 200


@dataclass(frozen=True)
class PairedTest:
    """Of differences, one per unit. `effect_size` is Cohen's d_z, and None if they are all the same."""

    n: int
    mean: float
    low: float
    high: float
    effect_size: float | None
    p_t: float
    p_wilcoxon: float


def mean_interval(values: np.ndarray, level: float = 0.95) -> tuple[float, float]:
    """Student's interval for the mean of two or more values."""
    margin = special.stdtrit(len(values) - 1, (1 + level) / 2) * values.std(ddof=1) / np.sqrt(len(values))
    return float(values.mean() - margin), float(values.mean() + margin)


def paired_test(differences: np.ndarray) -> PairedTest:
    """Two-sided tests that two or more paired differences are centred on zero."""
    count, mean, spread = len(differences), float(differences.mean()), float(differences.std(ddof=1))
    p_wilcoxon = wilcoxon(differences)
    if spread < _NEGLIGIBLE:  # t would be infinite, but equal differences are no more evidence than their signs
        return PairedTest(count, mean, mean, mean, None, p_wilcoxon, p_wilcoxon)
    p_t = float(2 * special.stdtr(count - 1, -abs(mean) / spread * np.sqrt(count)))
    return PairedTest(count, mean, *mean_interval(differences), mean / spread, p_t, p_wilcoxon)


def wilcoxon(differences: np.ndarray) -> float:
    """The two-sided p of the signed-rank test. Zeros are dropped; up to 200 pairs it is exact, ties included."""
    rounded = differences.round(12)  # 0.7 - 0.6 and 0.8 - 0.7 are a tie
    rounded = rounded[rounded != 0]
    _, place, counts = np.unique(np.abs(rounded), return_inverse=True, return_counts=True)
    doubled_ranks = (2 * np.cumsum(counts) - counts + 1)[place]
    smaller_sum = min(doubled_ranks[rounded > 0].sum(), doubled_ranks[rounded < 0].sum())
    if len(rounded) > _MOST_EXACT_PAIRS:
        z = (2 * smaller_sum - doubled_ranks.sum()) / np.sqrt((doubled_ranks.astype(float) ** 2).sum())
        return float(2 * special.ndtr(z))
    chances = np.zeros(doubled_ranks.sum() + 1)
    chances[0] = 1
    for rank in doubled_ranks:
        chances = (chances + np.roll(chances, rank)) / 2
    return min(1.0, float(2 * chances[: smaller_sum + 1].sum()))


def mcnemar(only_first: int, only_second: int) -> float:
    """The exact two-sided p, from the counts of trials that just one of two models gets right."""
    total = only_first + only_second
    return min(1.0, float(2 * special.bdtr(min(only_first, only_second), total, 0.5))) if total else 1.0


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down correction, in the order given."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.asarray(p_values)[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1).tolist()


def method_by_class_anova(scores: np.ndarray) -> dict[str, tuple[float, int, int, float]]:
    """Two-way repeated-measures ANOVA of (subjects, methods, classes), with no sphericity correction.

    Returns (F, df1, df2, p) for "method", "class" and "interaction". F and p are NaN where nothing varies.
    """
    scores = np.asarray(scores, dtype=float)
    if scores.ndim != 3 or min(scores.shape) < 2 or not np.isfinite(scores).all():
        raise InputError(
            f"The ANOVA needs a score for each of at least 2 subjects, methods and classes; it has {scores.shape}."
        )
    effects = {}
    for name, axes in (("method", (1,)), ("class", (2,)), ("interaction", (1, 2))):
        contrasts = scores
        for axis in (1, 2):
            mean = contrasts.mean(axis=axis, keepdims=True)
            contrasts = contrasts - mean if axis in axes else mean
        effect = contrasts.mean(axis=0)
        df1 = int(np.prod([scores.shape[axis] - 1 for axis in axes]))
        df2 = df1 * (len(scores) - 1)
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = (len(scores) * (effect**2).sum() / df1) / (((contrasts - effect) ** 2).sum() / df2)
        effects[name] = (float(ratio), df1, df2, float(special.fdtrc(df1, df2, ratio)))
    return effects
