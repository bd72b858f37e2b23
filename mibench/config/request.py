"""What a user asks for, from the command line or from Python."""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from mibench.config.composing import compose
from mibench.config.overrides import command_line
from mibench.config.schema import Config


@dataclass(frozen=True)
class Request:
    overrides: Sequence[str]  # as typed
    config_dir: Path | None = None
    config_file: Path | None = None
    device: str | None = None  # what `trainer.accelerator=auto` means, if the folds go to other machines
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
        return command_line(name, [*flags, *self.options, *overrides])
