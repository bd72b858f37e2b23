"""The overrides and options of one command, from the command line or from Python."""

import re
import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from mibench.config.composing import compose_from, sources_of
from mibench.config.hydra_settings import SweepSettings, sweep_settings
from mibench.config.overrides import command_line, is_for_hydra, key_of, parse
from mibench.config.schema import Config
from mibench.config.sources import Composed, Sources
from mibench.config.translating import compose_overrides
from mibench.core.provenance import UsersFile
from mibench.core.stored_code import use_stored_code
from mibench.data.dataset import Dataset
from mibench.training.devices import Device

_PLACE_OR_SWEEP = re.compile(r"output_dir|fresh|skip_impossible|hydra[./](run|mode|sweep|launcher).*")


@dataclass(frozen=True)
class Request:
    """What the user asked for, before it is composed. The overrides are kept as they were typed."""

    overrides: Sequence[str]
    config_dir: Path | None = None
    config_file: Path | None = None
    device: Device | None = None  # If the folds run on other machines, `trainer.accelerator=auto` means this device.
    refit: bool = False  # For a final model, `trainer.refit` is on unless an override sets it.
    job_number: int | None = None  # The job's place in its sweep, from 0. It is None for a single run.
    # If the recordings were passed in memory as `data=`, this builds their dataset from the dataset's settings.
    in_memory_dataset: Callable[..., Dataset] | None = field(default=None, repr=False, compare=False)
    # All jobs of one command share this token, so that `fresh=true` computes a shared stage only once.
    token: str = field(default_factory=lambda: uuid.uuid4().hex, compare=False)
    trusted_code: Path | None = None  # Under `--trust`, the `code/` of the folder that is run again.
    stored_sweep: Path | None = None  # The folder of a sweep that is run again. `config_file` is its first job's.
    earlier_overrides: Sequence[str] = ()  # Those that made a stored job's `config_file`. They only name the job.
    # The user's YAML files that this very request has been composed from, by name.
    used_files: dict[str, UsersFile] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def options(self) -> list[str]:
        """The flags that say where the configuration's files are."""
        options = ["--config-dir", str(self.config_dir)] if self.config_dir else []
        if self.stored_sweep:
            options += ["--config-path", str(self.stored_sweep)]
        elif self.config_file:
            options += ["--config-path", str(self.config_file.parent), "--config-name", self.config_file.name]
        return options + (["--trust"] if self.trusted_code else [])

    @property
    def all_overrides(self) -> list[str]:
        return [*self.earlier_overrides, *self.overrides]

    def with_overrides(self, overrides: Sequence[str]) -> Self:
        return replace(self, overrides=overrides)

    def without_swept(self) -> Self:
        """Return the request with only the overrides that every job of a sweep has."""
        fixed = [text for text in self.overrides if not parse(text, sweeping=True).is_sweep_override()]
        return self.with_overrides(fixed)

    @property
    def sources(self) -> Sources:
        """Where the YAML files are. Reading this also makes the request's modules importable, in any process."""
        use_stored_code(self.trusted_code)
        sources = sources_of(self.config_dir, self.config_file, self.token)
        # Without `--config-dir`, the user's files can still come from `hydra.searchpath`.
        token = self.token if any(map(is_for_hydra, self.overrides)) else sources.token
        return replace(sources, token=token, used_files=self.used_files)

    def compose(self) -> Config:
        return compose_from(self.sources, self.overrides, refit=self.refit, job_number=self.job_number)

    def unresolved(self) -> Composed:
        return compose_overrides([parse(text) for text in self.overrides], self.sources)

    def shared_by_jobs(self) -> Composed:
        """Compose what decides how a sweep runs: Hydra's settings, and the choices and variables that are not swept."""
        fixed = (parse(text, sweeping=True) for text in self.without_swept().overrides)
        shared = [one for one in fixed if "." not in one.key_or_group or is_for_hydra(one.key_or_group)]
        return compose_overrides(shared, self.sources)

    def sweep_settings(self) -> SweepSettings:
        """Return what Hydra's settings say of a sweep. The built-in files have none, so they need not be composed."""
        has_settings = self.config_dir or self.config_file or any(map(is_for_hydra, self.overrides))
        return sweep_settings(self.shared_by_jobs()) if has_settings else SweepSettings()

    def command(self, name: str, *flags: str) -> str:
        """Return the command line that repeats this request in a default folder."""
        overrides = [text for text in self.overrides if not _PLACE_OR_SWEEP.fullmatch(key_of(text))]
        return self.as_typed(name, flags, overrides)

    def as_typed(self, name: str, flags: Sequence[str], overrides: Sequence[str]) -> str:
        """Return the command line, or the Python call if the data is in memory."""
        if not self.in_memory_dataset:
            return command_line(name, [*flags, *self.options, *overrides])
        folder = [f"config_dir={str(self.config_dir)!r}"] if self.config_dir else []
        arguments = ", ".join([*map(repr, overrides), *folder, "data=..."])
        return f"mibench.{'sweep' if '-m' in flags else name}({arguments})"
