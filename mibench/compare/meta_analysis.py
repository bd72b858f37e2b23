"""Paired differences between models, combined over datasets as MOABB does (Jayaram and Barachant 2018)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from mibench.compare import statistics
from mibench.compare.matching import Study
from mibench.compare.metric import ComparedMetric
from mibench.compare.pairs import pairs_to_test
from mibench.compare.standings import MOST_PAIRS, Standings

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
    """The score of one model minus that of another, paired over `n` subjects.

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
    n_tests: int  # The number of tests that each p is corrected for.

    @property
    def metric(self) -> ComparedMetric:
        return next(iter(self.study.datasets.values())).metric

    @property
    def reference(self) -> str:
        """The name of the baseline, or else of the best model."""
        return self.study.baseline or next(iter(self.ranks))


def _effect(test: statistics.PairedTest, p_greater: float, p_less: float) -> Effect:
    dz = 0.0 if test.effect_size is None and not round(test.mean, 12) else test.effect_size
    size = None
    if dz is not None:
        standard_error = np.sqrt((1 + dz**2 / 2) / test.n)  # This is Hedges and Olkin's standard error.
        size = Estimate(dz, float(stdtrit(test.n - 1, 0.975) * standard_error))
    return Effect(test.n, Estimate(test.mean, test.high - test.mean), size, p_greater, p_less)


def effect_of(differences: np.ndarray) -> Effect:
    """Return the effect on one of several datasets, from the differences of two or more subjects."""
    is_small = len(differences) < _MIN_SUBJECTS_FOR_WILCOXON
    p_greater, p_less = (statistics.sign_flip_tails if is_small else statistics.wilcoxon_tails)(differences)
    # Each p is kept below 1, because a p of exactly 1 would let one small dataset outweigh any number of others.
    max_p = 1 - 0.5 ** max(1, int(np.count_nonzero(differences.round(12))))
    return _effect(statistics.paired_test(differences), min(max_p, p_greater), min(max_p, p_less))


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
        return float(ndtr(weights @ ndtri(clipped) / np.linalg.norm(weights)))

    sizes = [effect.size for effect in effects if effect.size]
    return Effect(
        sum(effect.n for effect in effects),
        mean([effect.difference for effect in effects]),
        mean(sizes) if len(sizes) == len(effects) else None,
        stouffer([effect.p_greater for effect in effects]),
        stouffer([effect.p_less for effect in effects]),
    )


def _ranks(study: Study) -> dict[str, dict[str, float]]:
    """Return each model's rank on each dataset, in order of the mean rank."""
    ranks: dict[str, dict[str, float]] = {name: {} for name in study.cells}
    scores: dict[str, list[float]] = {name: [] for name in study.cells}
    for dataset, standings in study.datasets.items():
        models = {name: cells[dataset] for name, cells in study.cells.items() if dataset in cells}
        losses = np.array([-standings.metric.sign * round(standings.score(model), 12) for model in models.values()])
        for name, rank, loss in zip(models, statistics.mean_ranks(losses).tolist(), losses.tolist(), strict=True):
            ranks[name][dataset] = rank
            scores[name].append(loss)
    return dict(sorted(ranks.items(), key=lambda item: (fmean(item[1].values()), fmean(scores[item[0]]))))


def _contrasts_of_one_dataset(study: Study, dataset: str, standings: Standings) -> list[Contrast]:
    """Return the dataset's own tests. With nothing to combine, a pair of models must not get a second p."""
    names, contrasts = {cells[dataset]: name for name, cells in study.cells.items()}, []
    for pair in standings.tests.pairs if standings.tests.unit == "subject" else ():
        if pair.first in names and pair.second in names:
            p_greater = pair.test.p_t / 2 if pair.test.mean > 0 else 1 - pair.test.p_t / 2
            effect = _effect(pair.test, p_greater, 1 - p_greater)
            contrasts.append(Contrast(names[pair.first], names[pair.second], {dataset: effect}, effect, pair.p_holm))
    return contrasts


def analyse(study: Study) -> Analysis:
    """Rank the models on each dataset, and test pairs of models across the datasets that both were run on."""
    cells, ranks = study.cells, _ranks(study)
    if len(study.datasets) == 1:
        ((dataset, standings),) = study.datasets.items()
        return Analysis(study, ranks, _contrasts_of_one_dataset(study, dataset, standings), standings.tests.n_tests)
    lists_all = math.comb(len(ranks), 2) * len(study.datasets) <= MOST_PAIRS
    (pairs, n_tests), effects = pairs_to_test(list(ranks), study.baseline, lists_all=lists_all), {}
    for first, second in pairs:
        by_dataset = {
            name: effect_of(one.by_subject[cells[first][name]] - one.by_subject[cells[second][name]])
            for name, one in study.datasets.items()
            if name in cells[first] and name in cells[second] and len(one.subjects) > 1
        }
        if by_dataset:
            effects[first, second] = by_dataset, combine(list(by_dataset.values()))
    n_tests -= len(pairs) - len(effects)
    corrected = statistics.holm([combined.p for _, combined in effects.values()], n_tests)
    contrasts = [Contrast(*names, *found, p) for (names, found), p in zip(effects.items(), corrected, strict=True)]
    return Analysis(study, ranks, contrasts, n_tests)
