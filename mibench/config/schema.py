"""A whole configuration as a typed object, and as the `config.yaml` of a folder."""

import json
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import yaml

from mibench.core.components import Component, Section, named_components
from mibench.core.errors import InputError
from mibench.core.files import write_text
from mibench.core.ranges import Name, Seed, whole
from mibench.core.sections import as_section, check_ranges, flattened, parse_settings
from mibench.data.members import members_of
from mibench.models.pipeline_config import PipelineConfig
from mibench.training.trainer_arguments import check_lightning_arguments, check_precision

CONFIG = "config.yaml"
UNSTORED = ("fresh", "skip_impossible", "typed", "ignored")
_LONGEST_POOL_NAME = 60
_TAG_NAME, _LONGEST_TAG = re.compile(r"(?=.{1,250}$)[\w -]+([./][\w -]+)*"), 5000
# A user's tag must not hide a caveat, or cut a run off from its folder or its sweep.
_OWN_TAGS = re.compile(
    r"(mibench|caveat|control)\..*|mlflow\.(runName|parentRunId|note\.content|source\.name)"
    r"|caveats|leaky|flagged|simulated|device|uses_unlabelled_test_signal|best_on_validation"
)


@dataclass(frozen=True, kw_only=True)
class MlflowSettings:
    enabled: bool = True
    experiment: Name | None = None
    run_name: Name | None = None
    tags: dict[str, Any] | None = None

    @property
    def text_tags(self) -> dict[str, str]:
        """The tags as MLflow takes them. `tags.a.b` is the tag "a.b", and a tag that is null is left out."""
        tags = ((str(key), value) for key, value in flattened(self.tags or {}) if value is not None)
        return {key: value if isinstance(value, str) else json.dumps(value) for key, value in tags}

    def check(self) -> None:
        if not isinstance(self.tags, dict | None):
            raise InputError("mlflow.tags holds a tag for each name. Set one as in mlflow.tags.study=pilot.")
        for name, value in self.text_tags.items():
            if not _TAG_NAME.fullmatch(name):
                raise InputError(f"MLflow refuses the name '{name}' in mlflow.tags. Use letters, digits, _ and -.")
            if _OWN_TAGS.fullmatch(name):
                raise InputError(f"mibench sets the tag '{name}' itself. Choose another name in mlflow.tags.")
            if len(value) > _LONGEST_TAG:
                raise InputError(f"mlflow.tags.{name} is too long for MLflow. Keep it to {_LONGEST_TAG} characters.")


@dataclass(frozen=True, kw_only=True)
class Config(PipelineConfig):
    """All of a run's settings.

    If a stored configuration lacks a key, the default is used. So a new key's default must keep the old behaviour.
    """

    dataset: Component
    protocol: Component
    metrics: Section | None = None  # The section of each further metric, by its name.
    seed: Seed = 0
    jobs: Annotated[int, whole(1, 4096)] | Literal["auto"] = "auto"
    threads: Annotated[int, whole(1, 1024)] = 1
    engine: Literal["local", "ray"] | None = "local"
    output_dir: str | None = None
    keep_models: bool = False
    mlflow: MlflowSettings = MlflowSettings()
    # These belong to one command, and are never stored.
    fresh: bool = False
    skip_impossible: bool = False
    typed: dict[str, str] = field(default_factory=dict)  # Each override by its key; a member's key is member1.KEY.
    ignored: tuple[str, ...] = ()  # A sentence for each override that has no effect, or less than it seems to.

    @property
    def protocol_name(self) -> str:
        """The name under which the protocol was chosen, or else the name of its class."""
        return self.choices.get("protocol", self.protocol.class_name)

    @property
    def dataset_name(self) -> str | None:
        """The name under which the dataset was chosen. `dataset=pool` goes by its members, as "eegmmi+graz2b"."""
        name, members = self.choices.get("dataset"), members_of(self.dataset)
        if name != "pool" or not members:
            return name
        return joined if len(joined := "+".join(members)) <= _LONGEST_POOL_NAME else f"pool of {len(members)}"

    @property
    def splits_windows(self) -> bool:
        """Whether the windows of one trial may fall on both sides of a split."""
        return bool(self.protocol.settings.get("split_windows"))

    @property
    def own_metrics(self) -> dict[str, Component]:
        """The metrics that the configuration adds to the built-in ones."""
        return named_components(self.metrics, "metrics")

    def check(self) -> None:
        """Raise InputError for a setting of a component that lies outside its declared range."""
        check_ranges(self.dataset, "dataset")
        check_ranges(self.protocol, "protocol")
        for name, metric in self.own_metrics.items():
            check_ranges(metric, f"metrics.{name}")
        self.mlflow.check()
        self.check_pipelines()
        for one in self.pipelines():
            if one.trainer:
                check_lightning_arguments(one.trainer)
                check_precision(one.trainer, one.model)
        if self.keep_models and self.splits_windows:
            raise InputError("protocol.split_windows only inflates a score, so its models are not kept. Leave one out.")

    def as_yaml(self) -> str:
        sections = {key: value for key, value in as_section(self).items() if key not in UNSTORED}
        sections["choices"] = sections.pop("choices")
        dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
        return yaml.dump(sections, Dumper=dumper, sort_keys=False, allow_unicode=True)

    def write(self, folder: Path) -> None:
        """Write `config.yaml` without `output_dir`, so that running it again does not use the same folder."""
        write_text(folder / CONFIG, replace(self, output_dir=None).as_yaml())

    @classmethod
    def read(cls, folder: Path) -> Self:
        """Open a stored configuration. None of the classes that it names is imported."""
        sections = read_sections(folder)
        try:
            return parse_settings(cls, sections)
        except InputError as error:
            raise InputError(f"{folder / CONFIG} is not as this mibench writes it: {error}") from error


def read_sections(folder: Path) -> Section:
    """Read a folder's `config.yaml` as plain data."""
    path = folder / CONFIG
    try:
        sections = yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    except (OSError, yaml.YAMLError) as error:
        raise InputError(f"{path} is missing or damaged ({error}).") from error
    if not isinstance(sections, dict):
        raise InputError(f"{path} does not hold a configuration.")
    return sections
