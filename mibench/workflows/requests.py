"""What a user asks for, from the command line or from Python, turned into jobs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from mibench.core.components import Section
from mibench.core.errors import InputError
from mibench.evaluation.record import Run
from mibench.workflows.config import compose
from mibench.workflows.jobs import Job, Library
from mibench.workflows.overrides import command_line, expand
from mibench.workflows.runner import run_job
from mibench.workflows.sweeps import Sweep, run_sweep


@dataclass(frozen=True)
class Request:
    overrides: Sequence[str]
    config_dir: Path | None = None
    config_file: Path | None = None
    library: Library = field(default_factory=Library)

    @property
    def options(self) -> list[str]:
        folder = ["--config-dir", str(self.config_dir)] if self.config_dir else []
        file = self.config_file
        return folder + (["--config-path", str(file.parent), "--config-name", file.name] if file else [])

    @property
    def names_hydra_plugin(self) -> bool:
        return any(text.lstrip("+").startswith(("hydra/launcher=", "hydra/sweeper=")) for text in self.overrides)

    def config(self) -> Section:
        return compose(self.overrides, self.config_dir, self.config_file)

    def job(self) -> Job:
        if stray := [text for text in self.overrides if text.lstrip("+~").startswith(("hydra.", "hydra/"))]:
            raise InputError(
                f"'{stray[0]}' applies only to a sweep (-m) with hydra/launcher= or hydra/sweeper=. "
                "To choose where results go, set output_dir."
            )
        return Job(self.config(), self.library, list(self.overrides), self.options)

    def jobs(self) -> list[Job]:
        return [
            replace(replace(self, overrides=overrides).job(), swept=swept)
            for overrides, swept in expand(self.overrides)
        ]

    def run(self) -> Run:
        return run_job(self.job())

    def sweep_command(self) -> str:
        return command_line("run -m", [*self.options, *self.overrides])

    def sweep(self) -> Sweep:
        return run_sweep(self.jobs(), self.sweep_command())
