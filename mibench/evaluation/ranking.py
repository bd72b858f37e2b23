"""Groups the runs that were tested on the same trials, so that they can be ranked together."""

import functools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from mibench.config.part_sections import LIMIT_KEYS
from mibench.data.dataset import natural_key
from mibench.evaluation import metrics
from mibench.evaluation.model_names import ModelDescription, identity_of
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.result import Metrics
from mibench.evaluation.run_data import RunData
from mibench.evaluation.stored import StoredRun
from mibench.evaluation.summary import full_metrics

TrialKey = tuple[object, ...]
# Runs are ranked together if they share this fraction of their trials. It is below 1 because a longer window can lose
# a trial at the end of a file, which should not prevent a comparison.
_MIN_SHARED_TRIALS = 0.95
# These keys of a protocol change only what a model is trained on, or name the same test trials in another way.
_TRAINING_KEYS = (*LIMIT_KEYS, "test_datasets")


@functools.lru_cache(maxsize=64)
def _shared_copy(keys: tuple[TrialKey, ...]) -> tuple[TrialKey, ...]:
    """Return one object for equal keys. The jobs of a sweep would otherwise each hold a tuple for every trial."""
    return keys


@dataclass(frozen=True, eq=False)
class RankedRun:
    """A run in a ranking, with a unique name and the predictions on which it is ranked."""

    name: str
    run: StoredRun
    data: RunData
    predictions: Predictions
    is_trimmed: bool = False  # Whether the predictions were reduced to the trials that the whole group shares.
    # If each fold has chosen among a sweep's jobs, these are all of them, and `run` is the best on validation.
    candidates: Sequence[StoredRun] = ()

    @property
    def is_as_stored(self) -> bool:
        """Whether the scores in the run's record are those of `predictions`."""
        return not self.is_trimmed and not self.candidates

    @cached_property
    def trial_keys(self) -> tuple[TrialKey, ...]:
        """The subject, session, run, trial number and class name of each row."""
        subjects, *columns = (
            self.predictions.columns[name].tolist() for name in ("subject", "session", "run", "trial")
        )
        labels = np.array(self.predictions.classes)[self.predictions.y].tolist()
        return _shared_copy(tuple(zip(self.data.own_ids(subjects), *columns, labels, strict=True)))

    @cached_property
    def description(self) -> ModelDescription:
        return ModelDescription.tuned(self.candidates) if self.candidates else ModelDescription.of(self.run)

    @cached_property
    def metrics(self) -> Metrics:
        return self.run.result.metrics if self.is_as_stored else full_metrics(self.predictions)

    @cached_property
    def subject_accuracies(self) -> dict[str, float]:
        if not self.is_as_stored:
            return self.predictions.subject_accuracies()
        return {name: scores.accuracy for name, scores in self.run.result.subjects.items()}

    @property
    def chance(self) -> float:
        return max(self.run.result.chance, metrics.majority_share(self.predictions))

    def restricted_to(self, shared: set[TrialKey]) -> Self:
        """Return the run with only the predictions of the `shared` trials."""
        if shared.issuperset(self.trial_keys):
            return self
        rows = np.array([key in shared for key in self.trial_keys])
        return replace(self, predictions=self.predictions.take(rows), is_trimmed=True)


@dataclass(frozen=True, eq=False)
class Group:
    """Runs on the same trials, in order of falling accuracy. Invalid runs are never in a group with valid ones."""

    entries: list[RankedRun]
    n_trials: int

    @property
    def mark(self) -> str:
        return self.entries[0].run.result.mark

    @property
    def dataset(self) -> str:
        return self.entries[0].data.name

    @cached_property
    def chances(self) -> list[float]:
        """The distinct chance levels of the runs, in ascending order. They can differ if the protocols differ."""
        return sorted({round(entry.chance, 3) for entry in self.entries})

    @cached_property
    def mixes_protocols(self) -> bool:
        protocols = (entry.run.config.protocol.without(*_TRAINING_KEYS) for entry in self.entries)
        return len({identity_of(protocol.section()) for protocol in protocols}) > 1

    @cached_property
    def subjects(self) -> list[str]:
        return sorted({str(subject) for subject, *_ in self.entries[0].trial_keys}, key=natural_key)

    @property
    def n_subjects(self) -> int:
        return len(self.subjects)

    @cached_property
    def labels(self) -> dict[str, str]:
        """A short label for each run's name, without the dataset and the settings that the whole group shares."""
        datasets = {entry.run.result.data.dataset for entry in self.entries}
        dataset = f" on {datasets.pop()}" if len(datasets) == 1 else ""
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


def _unique_names(runs: Sequence[StoredRun]) -> list[str]:
    """Return a unique name for each run. Equal names get the folder's name added, or else the start of the run's id."""
    names = [run.result.name for run in runs]
    for detail in (lambda run: run.path.absolute().name, lambda run: run.result.id[:8]):
        counts = Counter(names)
        names = [
            f"{run.result.name} ({detail(run)})" if counts[n] > 1 else n for n, run in zip(names, runs, strict=True)
        ]
    return names


@dataclass
class _OpenGroup:
    """A group to which runs are still being added."""

    members: list[RankedRun]
    shared: set[TrialKey]
    most_trials: int

    def takes(self, entry: RankedRun) -> bool:
        """Add the run if it has the group's mark and test trials, and return whether it has."""
        first, most_trials = self.members[0], max(self.most_trials, entry.run.result.n_trials)
        if first.run.result.mark != entry.run.result.mark or not first.data.may_share_test_trials(entry.data):
            return False
        shared = self.shared if entry.trial_keys is first.trial_keys else self.shared.intersection(entry.trial_keys)
        if len(shared) < _MIN_SHARED_TRIALS * most_trials:
            return False
        self.shared, self.most_trials = shared, most_trials
        self.members.append(entry)
        return True


def group_runs(runs: Sequence[StoredRun]) -> list[Group]:
    """Divide the runs into groups that can be ranked together. The groups of invalid runs come last."""
    open_groups: list[_OpenGroup] = []
    for name, run in zip(_unique_names(runs), runs, strict=True):
        entry = RankedRun(name, run, RunData.of(run), run.predictions())
        if not any(group.takes(entry) for group in open_groups):
            open_groups.append(_OpenGroup([entry], set(entry.trial_keys), run.result.n_trials))
    groups = []
    for group in open_groups:
        entries = [entry.restricted_to(group.shared) for entry in group.members]
        groups.append(Group(sorted(entries, key=lambda entry: -entry.metrics.accuracy), len(group.shared)))
    return sorted(groups, key=lambda group: bool(group.mark))
