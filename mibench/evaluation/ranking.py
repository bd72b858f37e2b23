"""Which runs may be ranked together, and what a sweep's choice is honestly worth."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PureWindowsPath
from typing import Self

import numpy as np

from mibench.core.hashing import digest
from mibench.evaluation import metrics
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.result import Metrics
from mibench.evaluation.stored import StoredRun
from mibench.evaluation.summary import full_metrics

# A longer window loses the odd trial at the end of a file. That should not keep two models apart.
_LEAST_SHARED = 0.95
_NOT_THE_TRIALS = ("root", "url", "subjects", "channels", "eog")


@dataclass(frozen=True)
class RankedRun:
    """A run as it is ranked: under a name that is unique, and perhaps on fewer trials."""

    name: str
    run: StoredRun
    predictions: Predictions
    is_trimmed: bool = False  # to the trials that its group shares

    @cached_property
    def keys(self) -> list[tuple[object, ...]]:
        """Per row, the trial with its class."""
        labels = [self.predictions.classes[label] for label in self.predictions.y]
        return [(*trial, label) for trial, label in zip(self.predictions.trial_ids(), labels, strict=True)]

    @cached_property
    def metrics(self) -> Metrics:
        return full_metrics(self.predictions) if self.is_trimmed else self.run.result.metrics

    @property
    def chance(self) -> float:
        return max(self.run.result.chance, metrics.majority_share(self.predictions))

    def on(self, shared: set[tuple[object, ...]]) -> Self:
        if shared.issuperset(self.keys):
            return self
        rows = np.array([key in shared for key in self.keys])
        return replace(self, predictions=self.predictions.take(rows), is_trimmed=True)


@dataclass(frozen=True)
class BestPerFold:
    """A sweep in which each fold takes the setting with the best validation accuracy."""

    candidates: list[RankedRun]
    chosen: dict[str, RankedRun]  # by fold
    predictions: Predictions

    @property
    def question(self) -> tuple[object, ...]:
        """Equal for the selections of one sweep that differ only in their seed."""
        run = self.candidates[0].run
        return run.path.absolute().parent, str(run.config.protocol), self.predictions.classes

    @property
    def accuracy(self) -> float:
        return self.predictions.accuracy

    @cached_property
    def interval(self) -> tuple[float, float]:
        return metrics.accuracy_interval(self.predictions)

    @property
    def best_on_test(self) -> RankedRun:
        return max(self.candidates, key=lambda entry: entry.metrics.accuracy)

    @property
    def overstatement(self) -> float:
        return self.best_on_test.metrics.accuracy - self.accuracy


@dataclass(frozen=True)
class Group:
    """Runs on the same trials, best first. Invalid runs share a group only with each other."""

    entries: list[RankedRun]
    n_trials: int
    selections: list[BestPerFold] = field(default_factory=list)

    @property
    def mark(self) -> str:
        return self.entries[0].run.result.mark

    @property
    def dataset(self) -> str:
        """The dataset's name: for a folder of recordings, that of the folder."""
        run = self.entries[0].run
        name, settings = run.result.data.dataset or "data", run.config.dataset.settings
        if name == "recordings":
            return PureWindowsPath(str(settings.get("root") or "")).name or name  # it splits at either kind of slash
        return str(settings.get("name") or name)

    @cached_property
    def chances(self) -> list[float]:
        """The chance levels of the entries, in rising order. They differ where the protocols do."""
        return sorted({round(entry.chance, 3) for entry in self.entries})

    @cached_property
    def n_subjects(self) -> int:
        return len(set(self.entries[0].predictions.columns["subject"].tolist()))

    @cached_property
    def labels(self) -> dict[str, str]:
        """By name, the name less the dataset and the settings that all in the group share."""
        dataset = f" on {self.entries[0].run.result.data.dataset}"
        own = {entry.name: entry.run.result.name for entry in self.entries}
        is_enough = len(set(own.values())) == len(own)  # a run of another group may have the same name
        details = {name: (short if is_enough else name).split(", ") for name, short in own.items()}
        shared = set.intersection(*(set(parts[1:]) for parts in details.values())) if len(details) > 1 else set()
        labels = {
            name: ", ".join([stem.replace(dataset, ""), *(part for part in rest if part not in shared)])
            for name, (stem, *rest) in details.items()
        }
        return labels if len(set(labels.values())) == len(labels) else {name: name for name in labels}


def _origin(run: StoredRun) -> str:
    """A hash that is equal for runs on the same recordings, whichever channels they took."""
    files = sorted(run.result.data.files.values())
    settings = run.config.dataset.without(*_NOT_THE_TRIALS).section()
    return digest(files or settings, run.result.mark)


def _select(candidates: list[RankedRun]) -> BestPerFold:
    chosen, parts = {}, []
    for number in np.unique(candidates[0].predictions.columns["fold"]).tolist():
        # A tie goes to the earlier job, so that no test score has a say.
        entry = max(candidates, key=lambda entry: entry.run.result.folds[str(number)].validation_accuracy)
        chosen[str(number)] = entry
        parts.append(entry.predictions.take(entry.predictions.columns["fold"] == number))
    return BestPerFold(candidates, chosen, Predictions.concatenate(parts))


def _selections(entries: Sequence[RankedRun]) -> list[BestPerFold]:
    """A selection for each set of a sweep's jobs that share their test folds; else one validates on another's test."""
    rivals = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: entry.run.path.name):
        if swept := entry.run.result.swept:
            folds = frozenset(zip(entry.keys, entry.predictions.columns["fold"].tolist(), strict=True))
            design = (swept.get("seed"), str(entry.run.config.protocol), entry.predictions.classes, folds)
            rivals[entry.run.path.absolute().parent, design].append(entry)
    return [_select(candidates) for candidates in rivals.values() if len(candidates) > 1]


def _names(runs: Sequence[StoredRun]) -> list[str]:
    names = [run.result.name for run in runs]
    for detail in (lambda run: run.path.absolute().name, lambda run: run.result.id[:8]):
        counts = Counter(names)
        names = [
            f"{run.result.name} ({detail(run)})" if counts[n] > 1 else n for n, run in zip(names, runs, strict=True)
        ]
    return names


def group_runs(runs: Sequence[StoredRun]) -> list[Group]:
    """Sort runs into groups that may be ranked, the invalid ones last."""
    forming: list[tuple[str, set[tuple[object, ...]], list[RankedRun]]] = []  # origin, shared trials, members
    for entry in map(RankedRun, _names(runs), runs, [run.predictions() for run in runs]):
        origin, trials = _origin(entry.run), set(entry.keys)
        for other_origin, shared, members in forming:
            largest = max(member.run.result.n_trials for member in (entry, *members))
            if origin == other_origin and len(shared & trials) >= _LEAST_SHARED * largest:
                shared &= trials
                members.append(entry)
                break
        else:
            forming.append((origin, trials, [entry]))
    groups = []
    for _, shared, members in forming:
        entries = [entry.on(shared) for entry in members]
        groups.append(
            Group(sorted(entries, key=lambda entry: -entry.metrics.accuracy), len(shared), _selections(entries))
        )
    return sorted(groups, key=lambda group: bool(group.mark))
