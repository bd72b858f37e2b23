"""The paired tests between the models of a group. A pair has one test, on each subject's mean over the seeds."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import TypeVar

import numpy as np

from mibench.compare import statistics
from mibench.compare.metric import ComparedMetric
from mibench.evaluation.compared_models import ComparedModel
from mibench.evaluation.ranking import Group, RankedRun, TrialKey

Item = TypeVar("Item")
# Under cross-validation, each fold is trained on the trials that the others test, so one subject's trials are not
# independent. This factor on the variance of a difference comes from `scripts/false_differences.py`.
DIFFERENCE_INFLATION = 1.6


@dataclass(frozen=True)
class Pair:
    """The test of `first` minus `second`, with p-values that are corrected for all the tests of the group."""

    first: ComparedModel
    second: ComparedModel
    test: statistics.PairedTest
    p_holm: float
    p_wilcoxon_holm: float


@dataclass(frozen=True)
class PairedTests:
    pairs: list[Pair]
    n_tests: int  # The number of tests that each p is corrected for. It exceeds the pairs if only some are listed.
    unit: str  # What the tests are paired over: "subject", or with one subject "block" or "trial".


def pairs_to_test(
    ranked: Sequence[Item], baseline: Item | None, *, lists_all: bool
) -> tuple[list[tuple[Item, Item]], int]:
    """Return the pairs to test, and the number of tests to correct for. `ranked` starts with the best.

    With a baseline, each of the others is tested against it. Without one the best takes its place. The test scores
    have chosen that, so the correction covers all pairs, also if they are too many to be listed.
    """
    if baseline is not None:
        return [(one, baseline) for one in ranked if one != baseline], len(ranked) - 1
    pairs = combinations(ranked, 2) if lists_all else ((ranked[0], one) for one in ranked[1:])
    return list(pairs), math.comb(len(ranked), 2)


def _inflation(first: ComparedModel, second: ComparedModel) -> float:
    """Return the factor on the variance of one subject's difference. A single split needs none."""
    return DIFFERENCE_INFLATION if any(len(one.folds) > 1 for one in (*first.results, *second.results)) else 1.0


def _largest_units(group: Group) -> dict[TrialKey, int]:
    """Return each trial's independent unit, taken from the run that has the fewest units.

    The runs of a group can differ in their units, because longer trials overlap more.
    """
    units = {entry: entry.predictions.independent_units() for entry in group.entries}
    entry = min(units, key=lambda entry: units[entry].max())
    return dict(zip(entry.trial_keys, units[entry].tolist(), strict=True))


def _values_of_one_subject(
    group: Group, models: Sequence[ComparedModel], metric: ComparedMetric
) -> dict[ComparedModel, np.ndarray]:
    unit_of = _largest_units(group)

    def by_unit(entry: RankedRun) -> np.ndarray:
        return metric.by_unit(entry, np.array([unit_of[key] for key in entry.trial_keys]))

    return {model: np.mean(list(map(by_unit, model.entries)), axis=0) for model in models}


def paired_tests(
    group: Group,
    by_subject: Mapping[ComparedModel, np.ndarray],
    metric: ComparedMetric,
    baseline: ComparedModel | None,
    *,
    lists_all: bool,
) -> PairedTests:
    """Test the models of `by_subject`, which starts with the best. There are no tests if there is only one unit."""
    models, unit = list(by_subject), "subject"
    if group.n_subjects == 1 and len(models) > 1:
        unit = "block" if any((entry.predictions.columns["block"] > 0).any() for entry in group.entries) else "trial"
    values = by_subject if unit == "subject" else _values_of_one_subject(group, models, metric)
    if len(values[models[0]]) < 2 or np.isnan(list(values.values())).any():
        return PairedTests([], 0, unit)

    def test(first: ComparedModel, second: ComparedModel) -> statistics.PairedTest:
        inflation = 1.0 if unit == "subject" else _inflation(first, second)
        return statistics.paired_test(values[first] - values[second], inflation)

    pairs, n_tests = pairs_to_test(models, baseline, lists_all=lists_all)
    tests = [test(*pair) for pair in pairs]
    p_t = statistics.holm([one.p_t for one in tests], n_tests)
    p_wilcoxon = statistics.holm([one.p_wilcoxon for one in tests], n_tests)
    found = zip(pairs, tests, p_t, p_wilcoxon, strict=True)
    return PairedTests([Pair(*pair, one, p, p_ranks) for pair, one, p, p_ranks in found], n_tests, unit)
