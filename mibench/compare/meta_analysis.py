"""Paired differences between models, combined over datasets as MOABB does (Jayaram and Barachant 2018)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean

import numpy as np
from scipy import stats

from mibench.compare import statistics
from mibench.compare.matching import Study

_MIN_SUBJECTS_FOR_WILCOXON = 20  # With fewer subjects, the permutation test is used.
_P_MARGIN = 1e-16  # A p is kept this far from 0 and 1, where Stouffer's z would be infinite.


@dataclass(frozen=True)
class Estimate:
    value: float
    margin: float  # Half the width of the 95% interval.

    @property
    def interval(self) -> tuple[float, float]:
        return self.value - self.margin, self.value + self.margin


@dataclass(frozen=True)
class Effect:
    """The accuracy of one model minus that of another, paired over `n` subjects.

    `size` is Cohen's dz. It is None if all the subjects have the same difference and that is not zero.
    """

    n: int
    difference: Estimate
    size: Estimate | None
    p_greater: float
    p_less: float

    @property
    def p(self) -> float:
        """The two-sided p."""
        return min(1.0, 2 * min(self.p_greater, self.p_less))


@dataclass(frozen=True)
class Contrast:
    """The comparison of two models, on each dataset and combined over the datasets."""

    first: str
    second: str
    by_dataset: dict[str, Effect]
    combined: Effect
    p_holm: float


@dataclass(frozen=True)
class Analysis:
    """The meta-analysis of a study: the ranks of its models, and the contrast of each pair."""

    study: Study
    ranks: dict[str, dict[str, float]]  # By model, starting with the best, and then by dataset.
    contrasts: list[Contrast]

    @property
    def against_best(self) -> dict[str, Contrast]:
        """The contrasts of the best model with the others, by the name of the other model."""
        return {one.second: one for one in self.contrasts if one.first == next(iter(self.ranks))}


def effect_of(differences: np.ndarray) -> Effect:
    """Return the effect on one dataset, from the accuracy differences of two or more subjects."""
    count, test = len(differences), statistics.paired_test(differences)
    dz = 0.0 if test.effect_size is None and not round(test.mean, 12) else test.effect_size
    size = None
    if dz is not None:
        standard_error = np.sqrt((1 + dz**2 / 2) / count)  # This is Hedges and Olkin's standard error.
        size = Estimate(dz, float(stats.t.ppf(0.975, count - 1) * standard_error))
    one_sided = statistics.sign_flip_greater if count < _MIN_SUBJECTS_FOR_WILCOXON else statistics.wilcoxon_greater
    difference = Estimate(test.mean, test.high - test.mean)
    # Each p is kept below 1, because a p of exactly 1 would let one small dataset outweigh any number of others.
    max_p = 1 - 0.5 ** max(1, int(np.count_nonzero(differences.round(12))))
    return Effect(count, difference, size, *(min(max_p, one_sided(sign * differences)) for sign in (1, -1)))


def combine(effects: Sequence[Effect]) -> Effect:
    """Combine the effects of several datasets, each weighted by the square root of its number of subjects.

    The p-values are combined by Stouffer's method, with the same weights.
    """
    weights = np.sqrt([effect.n for effect in effects])

    def mean(estimates: Sequence[Estimate]) -> Estimate:
        values, margins = np.array([(one.value, one.margin) for one in estimates]).T * weights / weights.sum()
        return Estimate(float(values.sum()), float(np.linalg.norm(margins)))

    def stouffer(p_values: Sequence[float]) -> float:
        clipped = np.clip(p_values, _P_MARGIN, 1 - _P_MARGIN)
        return float(stats.norm.sf(weights @ stats.norm.isf(clipped) / np.linalg.norm(weights)))

    sizes = [effect.size for effect in effects if effect.size]
    return Effect(
        sum(effect.n for effect in effects),
        mean([effect.difference for effect in effects]),
        mean(sizes) if len(sizes) == len(effects) else None,
        stouffer([effect.p_greater for effect in effects]),
        stouffer([effect.p_less for effect in effects]),
    )


def analyse(study: Study) -> Analysis:
    """Rank the models on each dataset, and test each pair of models across the datasets that both were run on."""
    cells = study.cells
    ranks: dict[str, dict[str, float]] = {model: {} for model in cells}
    for dataset in study.datasets:
        scores = {model: -round(cells[model][dataset].accuracy, 12) for model in cells if dataset in cells[model]}
        for model, rank in zip(scores, stats.rankdata(list(scores.values())), strict=True):
            ranks[model][dataset] = float(rank)

    def sort_key(model: str) -> tuple[float, float]:
        return fmean(ranks[model].values()), -fmean(cell.accuracy for cell in cells[model].values())

    order, pairs = sorted(cells, key=sort_key), {}
    for first, second in combinations(order, 2):
        by_dataset = {
            name: effect_of(cells[first][name].subject_accuracies - cells[second][name].subject_accuracies)
            for name, group in study.datasets.items()
            if name in cells[first] and name in cells[second] and group.n_subjects > 1
        }
        if by_dataset:
            pairs[first, second] = by_dataset, combine(list(by_dataset.values()))
    corrected = statistics.holm([combined.p for _, combined in pairs.values()])
    contrasts = [Contrast(*names, *effects, p) for (names, effects), p in zip(pairs.items(), corrected, strict=True)]
    return Analysis(study, {model: ranks[model] for model in order}, contrasts)
