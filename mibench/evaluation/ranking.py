"""Groups the runs that can be ranked together, and chooses among a sweep's settings without using test scores."""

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

# Runs are ranked together if they share this fraction of their trials. It is below 1 because a longer window can lose
# a trial at the end of a file, which should not prevent a comparison.
_MIN_SHARED_TRIALS = 0.95
# These dataset settings give the location of the recordings, or choose subjects or channels among them.
_IGNORED_DATASET_KEYS = ("root", "url", "subjects", "channels", "eog")


@dataclass(frozen=True)
class RankedRun:
    """A run in a ranking, with a unique name and the predictions on which it is ranked."""

    name: str
    run: StoredRun
    predictions: Predictions
    is_trimmed: bool = False  # Whether the predictions were reduced to the trials that the whole group shares.

    @cached_property
    def trial_keys(self) -> list[tuple[object, ...]]:
        """The subject, session, run, trial number and class name of each row."""
        labels = [self.predictions.classes[label] for label in self.predictions.y]
        return [(*trial, label) for trial, label in zip(self.predictions.trial_ids(), labels, strict=True)]

    @cached_property
    def metrics(self) -> Metrics:
        return full_metrics(self.predictions) if self.is_trimmed else self.run.result.metrics

    @property
    def chance(self) -> float:
        return max(self.run.result.chance, metrics.majority_share(self.predictions))

    def restricted_to(self, shared: set[tuple[object, ...]]) -> Self:
        """Return the run with only the predictions of the `shared` trials."""
        if shared.issuperset(self.trial_keys):
            return self
        rows = np.array([key in shared for key in self.trial_keys])
        return replace(self, predictions=self.predictions.take(rows), is_trimmed=True)


@dataclass(frozen=True)
class BestPerFold:
    """A selection among a sweep's jobs, in which each fold uses the job with the best validation accuracy."""

    candidates: list[RankedRun]
    chosen: dict[str, RankedRun]  # The chosen job of each fold.
    predictions: Predictions

    @property
    def pooling_key(self) -> tuple[object, ...]:
        """A key that is equal for the selections of one sweep that differ only in their seed."""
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
        """How far the best job's test accuracy lies above the accuracy of this selection. It can be negative."""
        return self.best_on_test.metrics.accuracy - self.accuracy


@dataclass(frozen=True)
class Group:
    """Runs on the same trials, in order of falling accuracy. Invalid runs are never in a group with valid ones."""

    entries: list[RankedRun]
    n_trials: int
    selections: list[BestPerFold] = field(default_factory=list)

    @property
    def mark(self) -> str:
        return self.entries[0].run.result.mark

    @property
    def dataset(self) -> str:
        """The name of the dataset. For `dataset=recordings`, it is the name of the folder."""
        run = self.entries[0].run
        name, settings = run.result.data.dataset or "data", run.config.dataset.settings
        if name == "recordings":
            # A Windows path is split at both kinds of slash, so this works for a run from any system.
            return PureWindowsPath(str(settings.get("root") or "")).name or name
        return str(settings.get("name") or name)

    @cached_property
    def chances(self) -> list[float]:
        """The distinct chance levels of the runs, in ascending order. They can differ if the protocols differ."""
        return sorted({round(entry.chance, 3) for entry in self.entries})

    @cached_property
    def n_subjects(self) -> int:
        return len(set(self.entries[0].predictions.columns["subject"].tolist()))

    @cached_property
    def labels(self) -> dict[str, str]:
        """A short label for each run's name, without the dataset and the settings that the whole group shares."""
        dataset = f" on {self.entries[0].run.result.data.dataset}"
        stored_names = {entry.name: entry.run.result.name for entry in self.entries}
        # A name may have been lengthened to tell it from a run of another group, which is needless within this one.
        are_unique = len(set(stored_names.values())) == len(stored_names)
        details = {name: (short if are_unique else name).split(", ") for name, short in stored_names.items()}
        shared = set.intersection(*(set(parts[1:]) for parts in details.values())) if len(details) > 1 else set()
        labels = {
            name: ", ".join([stem.replace(dataset, ""), *(part for part in rest if part not in shared)])
            for name, (stem, *rest) in details.items()
        }
        return labels if len(set(labels.values())) == len(labels) else {name: name for name in labels}


def _recordings_hash(run: StoredRun) -> str:
    """Return a hash that is equal for runs with the same recordings and the same mark, whichever channels they use."""
    files = sorted(run.result.data.files.values())
    settings = run.config.dataset.without(*_IGNORED_DATASET_KEYS).section()
    return digest(files or settings, run.result.mark)


def _select(candidates: list[RankedRun]) -> BestPerFold:
    chosen, parts = {}, []
    for number in np.unique(candidates[0].predictions.columns["fold"]).tolist():
        # A tie goes to the earlier job, so that test scores cannot influence the choice.
        entry = max(candidates, key=lambda entry: entry.run.result.folds[str(number)].validation_accuracy)
        chosen[str(number)] = entry
        parts.append(entry.predictions.take(entry.predictions.columns["fold"] == number))
    return BestPerFold(candidates, chosen, Predictions.concatenate(parts))


def _selections(entries: Sequence[RankedRun]) -> list[BestPerFold]:
    """Return a selection for each set of a sweep's jobs that have the same seed, protocol and test folds.

    Jobs with different folds must not compete, because one job would be validated on the test trials of another.
    """
    competing = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: entry.run.path.name):
        if swept := entry.run.result.swept:
            folds = frozenset(zip(entry.trial_keys, entry.predictions.columns["fold"].tolist(), strict=True))
            design = (swept.get("seed"), str(entry.run.config.protocol), entry.predictions.classes, folds)
            competing[entry.run.path.absolute().parent, design].append(entry)
    return [_select(candidates) for candidates in competing.values() if len(candidates) > 1]


def _unique_names(runs: Sequence[StoredRun]) -> list[str]:
    """Return a unique name for each run. Equal names get the folder's name added, or else the start of the run's id."""
    names = [run.result.name for run in runs]
    for detail in (lambda run: run.path.absolute().name, lambda run: run.result.id[:8]):
        counts = Counter(names)
        names = [
            f"{run.result.name} ({detail(run)})" if counts[n] > 1 else n for n, run in zip(names, runs, strict=True)
        ]
    return names


def group_runs(runs: Sequence[StoredRun]) -> list[Group]:
    """Divide the runs into groups that can be ranked together. The groups of invalid runs come last."""
    # Each item holds a group's hash of the recordings, the trials that its runs share, and those runs.
    open_groups: list[tuple[str, set[tuple[object, ...]], list[RankedRun]]] = []
    for entry in map(RankedRun, _unique_names(runs), runs, [run.predictions() for run in runs]):
        recordings, trials = _recordings_hash(entry.run), set(entry.trial_keys)
        for group_recordings, shared, members in open_groups:
            largest = max(member.run.result.n_trials for member in (entry, *members))
            if recordings == group_recordings and len(shared & trials) >= _MIN_SHARED_TRIALS * largest:
                shared &= trials
                members.append(entry)
                break
        else:
            open_groups.append((recordings, trials, [entry]))
    groups = []
    for _, shared, members in open_groups:
        entries = [entry.restricted_to(shared) for entry in members]
        groups.append(
            Group(sorted(entries, key=lambda entry: -entry.metrics.accuracy), len(shared), _selections(entries))
        )
    return sorted(groups, key=lambda group: bool(group.mark))
