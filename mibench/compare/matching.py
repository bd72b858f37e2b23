"""Matches the models of different datasets, so that they can be compared across them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from mibench.compare.standings import Standings
from mibench.config.schema import Config
from mibench.evaluation.compared_models import ComparedModel
from mibench.evaluation.model_names import distinct_names, identity_of

# These settings depend on the dataset, so two protocols that differ only in them count as the same.
_DATASET_SPECIFIC_KEYS = ("folds", "test_subjects", "test_sessions", "test_datasets")


@dataclass(frozen=True)
class Study:
    """The models that were run under one protocol, on each dataset."""

    protocol: str
    datasets: dict[str, Standings]
    cells: dict[str, dict[str, ComparedModel]]  # By the model's name, and then by dataset.
    left_out: list[str]  # The names of the models that have no place in `cells`.

    @property
    def baseline(self) -> str | None:
        """The name of the model that is the baseline on its datasets, if there is one."""
        baselines = {standings.baseline for standings in self.datasets.values()}
        return next((name for name, cells in self.cells.items() if baselines.intersection(cells.values())), None)


def _protocol_settings(config: Config) -> dict[str, object]:
    return config.protocol.without(*_DATASET_SPECIFIC_KEYS).section()


def _study(protocol: str, found: Sequence[tuple[str, Standings, ComparedModel]]) -> Study | None:
    """Arrange one protocol's models by dataset. Each item of `found` starts with the name of a model's dataset.

    Return None unless two models were each run on several datasets, or one dataset has two models and repeated seeds.
    """
    by_identity: dict[str, dict[str, ComparedModel]] = defaultdict(dict)
    # A model may be there twice, as with other training data. The one with the latest run is then used.
    for dataset, _, model in sorted(found, key=lambda item: max(result.time for result in item[2].results)):
        by_identity[model.description.identity][dataset] = model
    spans_datasets = sum(len(cells) > 1 for cells in by_identity.values()) > 1
    kept = [cells for cells in by_identity.values() if len(cells) > 1 or not spans_datasets]
    used = {model for cells in kept for model in cells.values()}
    has_seeds, is_one_dataset = any(len(model.entries) > 1 for model in used), len({name for name, *_ in found}) == 1
    if len(kept) < 2 or not (spans_datasets or (has_seeds and is_one_dataset)):
        return None
    described = [next(iter(cells.values())).description for cells in kept]
    names = distinct_names(*zip(*((one.stem, one.choices, one.settings) for one in described), strict=True))
    datasets = {name: standings for name, standings, model in found if model in used}
    left_out = [f"{model.name} on {name}" for name, _, model in found if model not in used]
    return Study(protocol, datasets, dict(zip(names, kept, strict=True)), left_out)


def studies(groups: Sequence[Standings]) -> list[Study]:
    """Return a study for each protocol under which models were run on several datasets or with several seeds.

    Invalid runs are left out. So are the scores of saved models, whose settings do not say what they were trained on.
    """
    valid, by_protocol = [one for one in groups if not one.group.mark], defaultdict(list)
    for name, standings in zip(distinct_names([one.group.dataset for one in valid]), valid, strict=True):
        for model in (model for model in standings.models if not model.results[0].model_sha256):
            by_protocol[identity_of(_protocol_settings(model.config))].append((name, standings, model))
    configs = [found[0][2].config for found in by_protocol.values()]
    names = distinct_names([one.protocol_name for one in configs], list(map(_protocol_settings, configs)))
    return [study for study in map(_study, names, by_protocol.values()) if study]
