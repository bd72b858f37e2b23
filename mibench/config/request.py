"""What a user asks for, from the command line or from Python."""

import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from mibench.config.composing import compose
from mibench.config.overrides import command_line
from mibench.config.schema import Config
from mibench.data.dataset import Dataset


@dataclass(frozen=True)
class Request:
    overrides: Sequence[str]  # as typed
    config_dir: Path | None = None
    config_file: Path | None = None
    device: str | None = None  # what `trainer.accelerator=auto` means, if the folds go to other machines
    # Builds the dataset from its settings, if Python gave the recordings as `data=`.
    held_dataset: Callable[..., Dataset] | None = field(default=None, repr=False, compare=False)
    # Shared by all the jobs of one command, so that `fresh` computes each stage once.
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
        return compose(self.overrides, self.config_dir, self.config_file)

    def command(self, name: str, *flags: str) -> str:
        """The command line that asks for the same again, in a folder of its own."""
        overrides = [text for text in self.overrides if not text.startswith(("output_dir=", "fresh="))]
        return self.as_typed(name, flags, overrides)

    def as_typed(self, name: str, flags: Sequence[str], overrides: Sequence[str]) -> str:
        """The command line, or the call if the data is in memory."""
        if not self.held_dataset:
            return command_line(name, [*flags, *self.options, *overrides])
        folder = [f"config_dir={str(self.config_dir)!r}"] if self.config_dir else []
        arguments = ", ".join([*map(repr, overrides), *folder, "data=..."])
        return f"mibench.{'sweep' if '-m' in flags else name}({arguments})"
