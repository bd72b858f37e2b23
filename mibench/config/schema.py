"""A whole configuration as a typed object, and as the `config.yaml` of a folder."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Literal, Self

import yaml

from mibench.core.components import Component, Section
from mibench.core.errors import InputError
from mibench.core.files import write_text
from mibench.core.ranges import Name, Seed, whole
from mibench.core.sections import as_section, check_ranges, parse_settings
from mibench.models.pipeline_config import PipelineConfig
from mibench.training.trainer_arguments import check_lightning_arguments, check_precision

CONFIG = "config.yaml"
UNSTORED = ("fresh", "typed", "ignored")


@dataclass(frozen=True, kw_only=True)
class MlflowSettings:
    enabled: bool = True
    experiment: Name | None = None


@dataclass(frozen=True, kw_only=True)
class Config(PipelineConfig):
    """All of a run's settings.

    If a stored configuration lacks a key, the default is used. So a new key's default must keep the old behaviour.
    """

    dataset: Component
    protocol: Component
    seed: Seed = 0
    jobs: Annotated[int, whole(1, 4096)] | Literal["auto"] = "auto"
    threads: Annotated[int, whole(1, 1024)] = 1
    engine: Literal["local", "ray"] | None = "local"
    output_dir: str | None = None
    keep_models: bool = False
    mlflow: MlflowSettings = MlflowSettings()
    # These belong to one command, and are never stored.
    fresh: bool = False
    typed: dict[str, str] = field(default_factory=dict)  # Each override by its key; a member's key is member1.KEY.
    ignored: tuple[str, ...] = ()  # A sentence for each override that has no effect, or less than it seems to.

    @property
    def protocol_name(self) -> str:
        """The name under which the protocol was chosen, or else the name of its class."""
        return self.choices.get("protocol", self.protocol.class_name)

    @property
    def splits_windows(self) -> bool:
        """Whether the windows of one trial may fall on both sides of a split."""
        return bool(self.protocol.settings.get("split_windows"))

    def check(self) -> None:
        """Raise InputError for a setting of a component that lies outside its declared range."""
        check_ranges(self.dataset, "dataset")
        check_ranges(self.protocol, "protocol")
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
