"""Finds the same model in the runs of several datasets and seeds, and names the models by what differs."""

import json
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np

from mibench.compare.pairs import unit_accuracies
from mibench.config.schema import Config
from mibench.core.sections import flattened
from mibench.evaluation.ranking import Group, RankedRun
from mibench.reporting.seeds import seed_spread

# These have to suit the dataset, and leave the question as it is.
_FITTED_TO_THE_DATA = ("folds", "test_subjects", "test_sessions")
_GROUPS = ("preprocessing", "augmentation", "optimizer")


@dataclass(frozen=True)
class Cell:
    """One model on one dataset: a run for each seed."""

    entries: list[RankedRun]

    @property
    def accuracy(self) -> float:
        return fmean(entry.metrics.accuracy for entry in self.entries)

    @property
    def accuracy_sd(self) -> float | None:
        return seed_spread([entry.metrics.accuracy for entry in self.entries])

    @property
    def seconds(self) -> float:
        return fmean(entry.run.result.seconds for entry in self.entries)

    @cached_property
    def subjects(self) -> np.ndarray:
        """Each subject's accuracy, as the mean over seeds."""
        return np.mean([unit_accuracies(one, one.predictions.columns["subject"]) for one in self.entries], axis=0)


@dataclass(frozen=True)
class Study:
    """The models that were run under one protocol."""

    protocol: str
    datasets: dict[str, Group]
    cells: dict[str, dict[str, Cell]]  # by model, and then by dataset
    left_out: list[str]  # the names of runs whose model is on no other dataset


def _model_settings(config: Config) -> dict[str, object]:
    electrodes = {f"dataset.{key}": config.dataset.settings.get(key) or None for key in ("channels", "eog")}
    return dict(flattened(config.sections())) | electrodes


def _protocol_settings(config: Config) -> dict[str, object]:
    return config.protocol.without(*_FITTED_TO_THE_DATA).section()


def _identity(settings: dict[str, object]) -> str:
    return json.dumps({key: value for key, value in settings.items() if value is not None}, sort_keys=True)


def _told_apart(stems: Sequence[str], details: Sequence[dict[str, object]]) -> list[str]:
    """Each stem, with those of its details that differ among the holders of that stem."""
    names = []
    for stem, own in zip(stems, details, strict=True):
        rivals = [other for name, other in zip(stems, details, strict=True) if name == stem]
        keys = [key for key, value in own.items() if any(other.get(key) != value for other in rivals)]
        shown = [f"{key.removeprefix('model.')}={own[key]}" for key in keys if own[key] is not None]
        names.append(", ".join([stem, *shown]))
    return names


def _model_names(configs: Sequence[Config]) -> list[str]:
    """The model, then the choices of other groups where they differ, and then single settings where still needed."""
    stems = [one.choices.get("experiment") or one.choices.get("model", "model") for one in configs]
    stems = _told_apart(stems, [{group: one.choices.get(group) for group in _GROUPS} for one in configs])
    return _numbered(_told_apart(stems, [_model_settings(one) for one in configs]))


def _numbered(names: Sequence[str]) -> list[str]:
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name} ({number})" for number, name in enumerate(names, 1)]


def _study(protocol: str, runs: Sequence[tuple[str, Group, RankedRun]]) -> Study | None:
    found: dict[str, dict[str, dict[int, RankedRun]]] = defaultdict(lambda: defaultdict(dict))  # model, dataset, seed
    configs = {}
    identities = {entry.name: _identity(_model_settings(entry.run.config)) for _, _, entry in runs}
    for dataset, _, entry in sorted(runs, key=lambda run: run[2].run.result.time):
        config, identity = entry.run.config, identities[entry.name]
        configs[identity] = config
        found[identity][dataset][config.seed] = entry  # a repeated seed counts once, by its latest run
    spans_datasets = sum(len(cells) > 1 for cells in found.values()) > 1
    kept = [identity for identity, cells in found.items() if len(cells) > 1 or not spans_datasets]
    has_seeds = any(len(seeds) > 1 for identity in kept for seeds in found[identity].values())
    is_one_dataset = len({dataset for dataset, _, _ in runs}) == 1
    if len(kept) < 2 or not (spans_datasets or (has_seeds and is_one_dataset)):
        return None
    cells = {
        name: {dataset: Cell(list(seeds.values())) for dataset, seeds in found[identity].items()}
        for name, identity in zip(_model_names([configs[identity] for identity in kept]), kept, strict=True)
    }
    datasets = {name: group for name, group, _ in runs if any(name in scored for scored in cells.values())}
    left_out = [name for name, identity in identities.items() if identity not in kept]
    return Study(protocol, datasets, cells, left_out)


def studies(groups: Sequence[Group]) -> list[Study]:
    """One for each protocol under which models were repeated, on several datasets or with several seeds."""
    sound, by_protocol = [group for group in groups if not group.mark], defaultdict(list)
    for name, group in zip(_numbered([group.dataset for group in sound]), sound, strict=True):
        for entry in group.entries:
            by_protocol[_identity(_protocol_settings(entry.run.config))].append((name, group, entry))
    configs = [runs[0][2].run.config for runs in by_protocol.values()]
    names = _told_apart(
        [one.choices.get("protocol", "its own") for one in configs], list(map(_protocol_settings, configs))
    )
    return [study for study in map(_study, names, by_protocol.values()) if study]
