"""The overrides and options of one command, from the command line or from Python."""

import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from mibench.config.composing import compose
from mibench.config.overrides import command_line, key_of
from mibench.config.schema import Config
from mibench.data.dataset import Dataset
from mibench.training.devices import Device


@dataclass(frozen=True)
class Request:
    """What the user asked for, before it is composed. The overrides are kept as they were typed."""

    overrides: Sequence[str]
    config_dir: Path | None = None
    config_file: Path | None = None
    device: Device | None = None  # If the folds run on other machines, `trainer.accelerator=auto` means this device.
    refit: bool = False  # For a final model, `trainer.refit` is on unless an override sets it.
    # If the recordings were passed in memory as `data=`, this builds their dataset from the dataset's settings.
    in_memory_dataset: Callable[..., Dataset] | None = field(default=None, repr=False, compare=False)
    # All jobs of one command share this token, so that `fresh=true` computes a shared stage only once.
    token: str = field(default_factory=lambda: uuid.uuid4().hex, compare=False)

    @property
    def options(self) -> list[str]:
        """The flags that say where the configuration's files are."""
        options = ["--config-dir", str(self.config_dir)] if self.config_dir else []
        if self.config_file:
            options += ["--config-path", str(self.config_file.parent), "--config-name", self.config_file.name]
        return options

    def with_overrides(self, overrides: Sequence[str]) -> Self:
        return replace(self, overrides=overrides)

    def compose(self) -> Config:
        return compose(self.overrides, self.config_dir, self.config_file, refit=self.refit)

    def command(self, name: str, *flags: str) -> str:
        """Return the command line that repeats this request in a default folder."""
        overrides = [text for text in self.overrides if key_of(text) not in ("output_dir", "fresh")]
        return self.as_typed(name, flags, overrides)

    def as_typed(self, name: str, flags: Sequence[str], overrides: Sequence[str]) -> str:
        """Return the command line, or the Python call if the data is in memory."""
        if not self.in_memory_dataset:
            return command_line(name, [*flags, *self.options, *overrides])
        folder = [f"config_dir={str(self.config_dir)!r}"] if self.config_dir else []
        arguments = ", ".join([*map(repr, overrides), *folder, "data=..."])
        return f"mibench.{'sweep' if '-m' in flags else name}({arguments})"
