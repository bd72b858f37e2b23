"""Matches the runs of the same model across datasets and seeds, and names each model by what sets it apart."""

import json
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np

from mibench.compare.pairs import unit_accuracies
from mibench.config.schema import Config
from mibench.core.components import targets_in
from mibench.core.sections import flattened
from mibench.evaluation.ranking import Group, RankedRun
from mibench.evaluation.stored import StoredRun
from mibench.reporting.seeds import sd_over_seeds

# These settings depend on the dataset, so two protocols that differ only in them count as the same.
_DATASET_SPECIFIC_KEYS = ("folds", "test_subjects", "test_sessions")
_CONFIG_GROUPS = ("preprocessing", "augmentation", "optimizer", "loss")


@dataclass(frozen=True)
class Cell:
    """A cell of the table of models by datasets: the runs of one model on one dataset, one for each seed."""

    entries: list[RankedRun]

    @property
    def accuracy(self) -> float:
        return fmean(entry.metrics.accuracy for entry in self.entries)

    @property
    def accuracy_sd(self) -> float | None:
        return sd_over_seeds([entry.metrics.accuracy for entry in self.entries])

    @property
    def seconds(self) -> float:
        return fmean(entry.run.result.seconds for entry in self.entries)

    @cached_property
    def subject_accuracies(self) -> np.ndarray:
        """Each subject's accuracy, averaged over the seeds."""
        return np.mean([unit_accuracies(one, one.predictions.columns["subject"]) for one in self.entries], axis=0)


@dataclass(frozen=True)
class Study:
    """The models that were run under one protocol, with their runs on each dataset."""

    protocol: str
    datasets: dict[str, Group]
    cells: dict[str, dict[str, Cell]]  # By model, and then by dataset.
    left_out: list[str]  # The names of the runs whose model was run on no other dataset.


def _model_settings(config: Config) -> dict[str, object]:
    """Return the settings that define a model, which include the channels that it is given."""
    electrodes = {f"dataset.{key}": config.dataset.settings.get(key) or None for key in ("channels", "eog")}
    order = {"steps": "+".join(names) if len(names := config.step_order()) > 1 else None}
    return dict(flattened(config.sections())) | electrodes | order


def _code_of(run: StoredRun) -> dict[str, object]:
    """Return the hash of the file behind each of the user's classes, so that an edited model counts as another one."""
    return {f"code of {target}": run.result.users_code.get(target) for target in targets_in(run.config.sections())}


def _protocol_settings(config: Config) -> dict[str, object]:
    return config.protocol.without(*_DATASET_SPECIFIC_KEYS).section()


def _identity(settings: dict[str, object]) -> str:
    """Return a string that is equal for equal settings. Settings that are None are ignored."""
    return json.dumps({key: value for key, value in settings.items() if value is not None}, sort_keys=True)


def _disambiguate(stems: Sequence[str], details: Sequence[dict[str, object]]) -> list[str]:
    """Append to each stem those of its details that differ among the items with the same stem."""
    names = []
    for stem, item_details in zip(stems, details, strict=True):
        same_stem = [other for name, other in zip(stems, details, strict=True) if name == stem]
        keys = [key for key, value in item_details.items() if any(other.get(key) != value for other in same_stem)]
        shown = [f"{key.removeprefix('model.')}={item_details[key]}" for key in keys if item_details[key] is not None]
        names.append(", ".join([stem, *shown]))
    return names


def _model_names(configs: Sequence[Config]) -> list[str]:
    """Return a unique name for each model.

    A name starts with the experiment or the model. Equal names get the choices of other configuration groups in which
    they differ, then the single settings in which they differ, and at last a number.
    """
    stems = [one.choices.get("experiment") or one.choices.get("model", "model") for one in configs]
    stems = _disambiguate(stems, [{group: one.choices.get(group) for group in _CONFIG_GROUPS} for one in configs])
    return _numbered(_disambiguate(stems, [_model_settings(one) for one in configs]))


def _numbered(names: Sequence[str]) -> list[str]:
    """Append its position, from 1, to each name that occurs more than once."""
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name} ({number})" for number, name in enumerate(names, 1)]


def _study(protocol: str, runs: Sequence[tuple[str, Group, RankedRun]]) -> Study | None:
    """Arrange one protocol's runs by model and dataset. Each item of `runs` is a dataset's name, a group and a run.

    Return None unless two models were each run on several datasets, or one dataset has two models and repeated seeds.
    """
    # The runs are indexed by model, then by dataset, and then by seed.
    by_model: dict[str, dict[str, dict[int, RankedRun]]] = defaultdict(lambda: defaultdict(dict))
    configs = {}
    identities = {
        entry.name: _identity(_model_settings(entry.run.config) | _code_of(entry.run)) for _, _, entry in runs
    }
    for dataset, _, entry in sorted(runs, key=lambda run: run[2].run.result.time):
        config, identity = entry.run.config, identities[entry.name]
        configs[identity] = config
        by_model[identity][dataset][config.seed] = entry  # Of several runs with one seed, the latest is used.
    spans_datasets = sum(len(cells) > 1 for cells in by_model.values()) > 1
    kept = [identity for identity, cells in by_model.items() if len(cells) > 1 or not spans_datasets]
    has_seeds = any(len(seeds) > 1 for identity in kept for seeds in by_model[identity].values())
    is_one_dataset = len({dataset for dataset, _, _ in runs}) == 1
    if len(kept) < 2 or not (spans_datasets or (has_seeds and is_one_dataset)):
        return None
    cells = {
        name: {dataset: Cell(list(seeds.values())) for dataset, seeds in by_model[identity].items()}
        for name, identity in zip(_model_names([configs[identity] for identity in kept]), kept, strict=True)
    }
    datasets = {name: group for name, group, _ in runs if any(name in scored for scored in cells.values())}
    left_out = [name for name, identity in identities.items() if identity not in kept]
    return Study(protocol, datasets, cells, left_out)


def studies(groups: Sequence[Group]) -> list[Study]:
    """Return a study for each protocol under which models were run on several datasets or with several seeds.

    Invalid runs are left out. So are the scores of saved models, whose settings do not say what they were trained on.
    """
    valid, by_protocol = [group for group in groups if not group.mark], defaultdict(list)
    for name, group in zip(_numbered([group.dataset for group in valid]), valid, strict=True):
        for entry in (entry for entry in group.entries if not entry.run.result.model_sha256):
            by_protocol[_identity(_protocol_settings(entry.run.config))].append((name, group, entry))
    configs = [runs[0][2].run.config for runs in by_protocol.values()]
    names = _disambiguate([one.protocol_name for one in configs], list(map(_protocol_settings, configs)))
    return [study for study in map(_study, names, by_protocol.values()) if study]
