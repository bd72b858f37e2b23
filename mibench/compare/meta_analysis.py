"""Paired differences between models, combined over datasets as MOABB does (Jayaram and Barachant 2018)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean

import numpy as np
from scipy import stats

from mibench.compare import statistics
from mibench.compare.matching import Study

_FEWEST_FOR_RANKS = 20  # subjects
_CLOSEST = 1e-16  # to 0 or 1 that a p may come: Stouffer's z would be infinite


@dataclass(frozen=True)
class Estimate:
    value: float
    margin: float  # half of the 95% interval

    @property
    def interval(self) -> tuple[float, float]:
        return self.value - self.margin, self.value + self.margin


@dataclass(frozen=True)
class Effect:
    """One model less another. `size` is Cohen's dz, and None if every subject gains exactly the same."""

    n: int
    difference: Estimate
    size: Estimate | None
    p_greater: float
    p_less: float

    @property
    def p(self) -> float:
        return min(1.0, 2 * min(self.p_greater, self.p_less))


@dataclass(frozen=True)
class Contrast:
    first: str
    second: str
    by_dataset: dict[str, Effect]
    combined: Effect
    p_holm: float


@dataclass(frozen=True)
class Analysis:
    study: Study
    ranks: dict[str, dict[str, float]]  # by model, the best first, and then by dataset
    contrasts: list[Contrast]

    @property
    def against_best(self) -> dict[str, Contrast]:
        return {one.second: one for one in self.contrasts if one.first == next(iter(self.ranks))}


def effect_of(differences: np.ndarray) -> Effect:
    """From the differences of two or more subjects of one dataset."""
    count, test = len(differences), statistics.paired_test(differences)
    value = 0.0 if test.effect_size is None and not round(test.mean, 12) else test.effect_size
    size = None
    if value is not None:
        error = np.sqrt((1 + value**2 / 2) / count)  # Hedges and Olkin's standard error
        size = Estimate(value, float(stats.t.ppf(0.975, count - 1) * error))
    one_sided = statistics.sign_flip_greater if count < _FEWEST_FOR_RANKS else statistics.wilcoxon_greater
    difference = Estimate(test.mean, test.high - test.mean)
    # An exact p of 1 would let one small dataset outweigh any number of others.
    most = 1 - 0.5 ** max(1, int(np.count_nonzero(differences.round(12))))
    return Effect(count, difference, size, *(min(most, one_sided(sign * differences)) for sign in (1, -1)))


def combine(effects: Sequence[Effect]) -> Effect:
    """Each dataset weighs as the root of its number of subjects. The p-values are combined by Stouffer's method."""
    weights = np.sqrt([effect.n for effect in effects])

    def mean(estimates: Sequence[Estimate]) -> Estimate:
        values, margins = np.array([(one.value, one.margin) for one in estimates]).T * weights / weights.sum()
        return Estimate(float(values.sum()), float(np.linalg.norm(margins)))

    def stouffer(p_values: Sequence[float]) -> float:
        inside = np.clip(p_values, _CLOSEST, 1 - _CLOSEST)
        return float(stats.norm.sf(weights @ stats.norm.isf(inside) / np.linalg.norm(weights)))

    sizes = [effect.size for effect in effects if effect.size]
    return Effect(
        sum(effect.n for effect in effects),
        mean([effect.difference for effect in effects]),
        mean(sizes) if len(sizes) == len(effects) else None,
        stouffer([effect.p_greater for effect in effects]),
        stouffer([effect.p_less for effect in effects]),
    )


def analyse(study: Study) -> Analysis:
    cells = study.cells
    ranks: dict[str, dict[str, float]] = {model: {} for model in cells}
    for dataset in study.datasets:
        scores = {model: -round(its[dataset].accuracy, 12) for model, its in cells.items() if dataset in its}
        for model, rank in zip(scores, stats.rankdata(list(scores.values())), strict=True):
            ranks[model][dataset] = float(rank)

    def standing(model: str) -> tuple[float, float]:
        return fmean(ranks[model].values()), -fmean(cell.accuracy for cell in cells[model].values())

    order, pairs = sorted(cells, key=standing), {}
    for first, second in combinations(order, 2):
        by_dataset = {
            name: effect_of(cells[first][name].subjects - cells[second][name].subjects)
            for name, group in study.datasets.items()
            if name in cells[first] and name in cells[second] and group.n_subjects > 1
        }
        if by_dataset:
            pairs[first, second] = by_dataset, combine(list(by_dataset.values()))
    corrected = statistics.holm([combined.p for _, combined in pairs.values()])
    contrasts = [Contrast(*names, *found, p) for (names, found), p in zip(pairs.items(), corrected, strict=True)]
    return Analysis(study, {model: ranks[model] for model in order}, contrasts)
