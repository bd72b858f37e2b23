"""Joins the runs that differ only in their seed into one model, which is what tables list and tests compare."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

import numpy as np

from mibench.config.schema import Config
from mibench.core.sections import flattened
from mibench.data.members import members_of
from mibench.evaluation.model_names import ModelDescription, distinct_names, identity_of
from mibench.evaluation.ranking import Group, RankedRun
from mibench.evaluation.result import Caveat, Result, with_mark

_LOCATION_KEYS = ("root", "url")
DECIMALS = 12  # Means are rounded, so that two ways of adding up 0.5875 do not show as 0.587 and 0.588.
_ROUNDING = 1e-6  # Two machines round the same probabilities differently by less than this.


@dataclass(frozen=True, eq=False)
class ComparedModel:
    """A model under one protocol, with a run for each seed. Its scores are means over these runs."""

    name: str
    entries: list[RankedRun]
    repeats: list[RankedRun] = field(default_factory=list)  # Further runs with the seed and predictions of an entry.

    @property
    def config(self) -> Config:
        return self.entries[0].run.config

    @property
    def results(self) -> list[Result]:
        return [entry.run.result for entry in self.entries]

    @property
    def caveats(self) -> list[Caveat]:
        return [caveat for result in self.results for caveat in result.caveats]

    @property
    def description(self) -> ModelDescription:
        return self.entries[0].description

    def mean(self, score: Callable[[RankedRun], float | None]) -> Any:
        """Return the mean of `score` over the seeds, or None if it is undefined for any of them."""
        scores = [found for entry in self.entries if (found := score(entry)) is not None]
        return fmean(scores) if len(scores) == len(self.entries) else None

    def own_metric(self, name: str) -> float | None:
        return self.mean(lambda entry: entry.metrics.others.get(name))

    @property
    def accuracy(self) -> float:
        return round(fmean(entry.metrics.accuracy for entry in self.entries), DECIMALS)

    @property
    def interval(self) -> tuple[float, float]:
        """The mean of the seeds' 95% intervals. More seeds do not narrow it, because they test the same subjects."""
        return self.mean(lambda one: one.metrics.accuracy_low), self.mean(lambda one: one.metrics.accuracy_high)

    @property
    def subject_accuracies(self) -> dict[str, float]:
        names = self.entries[0].subject_accuracies
        return {name: fmean(entry.subject_accuracies[name] for entry in self.entries) for name in names}


def _design_settings(config: Config) -> dict[str, object]:
    """Return the settings of the protocol and the data, but not where the data lies. Members go by their names."""
    members = {name: one.without(*_LOCATION_KEYS).section() for name, one in members_of(config.dataset).items()}
    dataset = config.dataset.without(*_LOCATION_KEYS).section() | ({"members": members} if members else {})
    return dict(flattened({"protocol": config.protocol.section(), "dataset": dataset}))


def _stem(entry: RankedRun) -> str:
    """Return the start of a model's name: the user's name for it, or else the experiment or the model."""
    result, config = entry.run.result, entry.run.config
    if result.model_sha256 or result.published:  # These are named after the saved model, or a paper's row.
        return result.name
    return with_mark((not result.swept and config.mlflow.run_name) or entry.description.stem, result.mark)


def _predicts_alike(one: RankedRun, other: RankedRun) -> bool:
    mine, theirs = one.predictions.probabilities, other.predictions.probabilities
    return one.trial_keys == other.trial_keys and np.allclose(mine, theirs, rtol=0, atol=_ROUNDING)


def _sets_of_seeds(entries: Iterable[RankedRun]) -> list[tuple[list[RankedRun], list[RankedRun]]]:
    """Return a model's runs as sets with distinct seeds, each with its repeats. The latest runs are in the first.

    There is a second set only if a seed was run twice with other predictions, as under another release.
    """
    sets: list[tuple[dict[int, RankedRun], list[RankedRun]]] = []
    for entry in sorted(entries, key=lambda entry: entry.run.result.time, reverse=True):
        seed = entry.run.config.seed
        fitting = (one for one in sets if seed not in one[0] or _predicts_alike(one[0][seed], entry))
        if not (found := next(fitting, None)):
            sets.append(({seed: entry}, []))
        elif found[0].setdefault(seed, entry) is not entry:
            found[1].append(entry)
    return [([by_seed[seed] for seed in sorted(by_seed)], repeats) for by_seed, repeats in sets]


def models_of(group: Group) -> list[ComparedModel]:
    """Return the group's models, in order of falling accuracy."""
    same: dict[tuple[object, ...], list[RankedRun]] = defaultdict(list)
    designs = {entry: _design_settings(entry.run.config) for entry in group.entries}
    for entry, design in designs.items():
        result, settings = entry.run.result, identity_of(design | {"dataset.subjects": None})
        data = (entry.data.read, *result.data.subjects)  # These do not depend on how the subjects were typed.
        same[entry.description.identity, settings, data, result.model_sha256].append(entry)
    sets = [one for entries in same.values() for one in _sets_of_seeds(entries)]
    if len(sets) == len(sets[0][0]) == 1:  # A run is compared with its repeats only if there is nothing else.
        sets = [([entry], []) for entry in group.entries]
    firsts = [entries[0] for entries, _ in sets]
    names = distinct_names(
        list(map(_stem, firsts)),
        list(map(_choices, firsts)),
        [{**entry.description.settings, **designs[entry]} for entry in firsts],
        [{"folder": entry.run.path.absolute().name} for entry in firsts],
    )
    models = [ComparedModel(name, entries, repeats) for name, (entries, repeats) in zip(names, sets, strict=True)]
    return sorted(models, key=lambda model: -model.accuracy)


def _choices(entry: RankedRun) -> dict[str, object]:
    config = entry.run.config
    return {**entry.description.choices, "protocol": config.choices.get("protocol"), "dataset": config.dataset_name}


def single_runs(group: Group) -> Sequence[ComparedModel]:
    """Return each run as a model of its own, for a table with a row per run."""
    return [ComparedModel(group.labels[entry.name], [entry]) for entry in group.entries]
