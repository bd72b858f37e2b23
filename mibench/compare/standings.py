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
from mibench.evaluation.compared_models import DECIMALS, ComparedModel, models_of
from mibench.evaluation.ranking import Group, RankedRun
from mibench.evaluation.selected import Selection, selections_of, with_settings_chosen

MOST_PAIRS = 2000  # If a comparison has more, only those with the best model are listed.


@dataclass(frozen=True, eq=False)
class Standings:
    """The models of one group, from the best to the worst, with their scores and tests."""

    group: Group  # Under `settings=chosen`, it has the tuned models in place of their jobs.
    runs: Group  # The runs as they are stored.
    selections: list[Selection]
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
        return round(float(values.mean()), DECIMALS), float(values.std(ddof=1)) if len(values) > 1 else None


def _scores(
    group: Group, models: Sequence[ComparedModel], metric: ComparedMetric
) -> tuple[list[str], dict[ComparedModel, np.ndarray], dict[RankedRun, float]]:
    """Return the fields `subjects`, `by_subject` and `run_scores` of the group's `Standings`."""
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
    ranked = sorted(models, key=lambda model: -metric.sign * round(model.mean(scores.get), DECIMALS))
    by_subject = {model: np.mean([values[entry] for entry in model.entries], axis=0) for model in ranked}
    return np.array(group.subjects)[is_defined].tolist(), by_subject, scores


def standings_of(
    stored: Sequence[Group], metric: ComparedMetric, baseline: str | None, *, chooses_settings: bool
) -> list[Standings]:
    """Rank and test each group. Under `chooses_settings`, a sweep's settings become one model, tuned on validation."""
    selections = list(map(selections_of, stored))
    groups = list(map(with_settings_chosen, stored, selections)) if chooses_settings else stored
    models = list(map(models_of, groups))
    lists_all = sum(math.comb(len(of_group), 2) for of_group in models) <= MOST_PAIRS
    standings = []
    for place, found in enumerate(find_baselines(models, baseline)):
        group = groups[place]
        subjects, by_subject, scores = _scores(group, models[place], metric)
        tests = paired_tests(group, by_subject, metric, found, lists_all=lists_all)
        standings.append(
            Standings(group, stored[place], selections[place], metric, subjects, by_subject, scores, found, tests)
        )
    return standings
