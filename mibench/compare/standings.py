"""Ranks the models of each group by the chosen metric, and tests them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np

from mibench.compare.baseline import find_baselines
from mibench.compare.metric import ACCURACY, ComparedMetric
from mibench.compare.pairs import PairedTests, paired_tests
from mibench.core.errors import InputError
from mibench.evaluation.compared_models import ComparedModel, models_of
from mibench.evaluation.ranking import Group, RankedRun

MOST_PAIRS = 2000  # If a comparison has more, only those with the best model are listed.


@dataclass(frozen=True, eq=False)
class Standings:
    """The models of one group, from the best to the worst, with their scores and tests."""

    group: Group
    metric: ComparedMetric
    subjects: list[str]  # Those for which the metric is defined in every run.
    by_subject: dict[ComparedModel, np.ndarray]  # Each subject's mean over the seeds.
    # The score by which a run is ranked: its accuracy over all trials, or else the metric's mean over subjects.
    run_scores: dict[RankedRun, float]
    baseline: ComparedModel | None
    tests: PairedTests

    @cached_property
    def models(self) -> list[ComparedModel]:
        return list(self.by_subject)

    @property
    def reference(self) -> ComparedModel:
        """The model with which the others are compared."""
        return self.baseline or self.models[0]

    def score(self, model: ComparedModel) -> float:
        return fmean(self.run_scores[entry] for entry in model.entries)

    def mean_and_sd(self, model: ComparedModel) -> tuple[float, float | None]:
        """Return the mean over subjects, and the sample standard deviation if there are several."""
        values = self.by_subject[model]
        return float(values.mean()), float(values.std(ddof=1)) if len(values) > 1 else None


def _standings(
    group: Group,
    models: Sequence[ComparedModel],
    metric: ComparedMetric,
    baseline: ComparedModel | None,
    lists_all: bool,
) -> Standings:
    values = {entry: metric.by_subject(entry) for entry in group.entries}
    if not (is_defined := np.isfinite(list(values.values())).all(axis=0)).any():
        raise InputError(
            f"No subject of {group.dataset} has a value of {metric.name} in every run, as when a class is never tested "
            "or never predicted. Choose another metric."
        )
    values = {entry: found[is_defined] for entry, found in values.items()}
    scores = {
        entry: entry.metrics.accuracy if metric.name == ACCURACY else float(found.mean())
        for entry, found in values.items()
    }
    ranked = sorted(models, key=lambda model: -metric.sign * round(model.mean(scores.get), 12))
    by_subject = {model: np.mean([values[entry] for entry in model.entries], axis=0) for model in ranked}
    tests = paired_tests(group, by_subject, metric, baseline, lists_all=lists_all)
    return Standings(group, metric, np.array(group.subjects)[is_defined].tolist(), by_subject, scores, baseline, tests)


def standings_of(groups: Sequence[Group], metric: ComparedMetric, baseline: str | None) -> list[Standings]:
    models = list(map(models_of, groups))
    lists_all = sum(math.comb(len(of_group), 2) for of_group in models) <= MOST_PAIRS
    return [
        _standings(group, of_group, metric, found, lists_all)
        for group, of_group, found in zip(groups, models, find_baselines(models, baseline), strict=True)
    ]
