"""Notes which of the user's YAML files Hydra reads. Hydra tells that only at the price of a second composition."""

import re
from collections.abc import Callable
from importlib import resources
from pathlib import Path
from typing import Any

from hydra._internal.config_repository import ConfigRepository
from hydra.plugins.config_source import ConfigResult

from mibench.config import catalog
from mibench.core.provenance import UsersFile


class _Repository(ConfigRepository):
    on_load: Callable[[str, str], None]  # Hydra works on deep copies of its repository, and those share a function.

    def load_config(self, config_path: str) -> ConfigResult | None:
        if (result := super().load_config(config_path)) and result.provider != "hydra":
            self.on_load(result.path, config_path)
        return result


def recording_files(hydra: Any) -> list[UsersFile]:
    """Return a list to which this instance of Hydra adds each of the user's files that it reads from now on."""
    files: list[UsersFile] = []

    def add(source: str, config_path: str) -> None:
        scheme, _, place = source.partition("://")
        if scheme not in ("file", "pkg") or (scheme == "file" and Path(place) == catalog.conf_dir()):
            return
        name = f"{config_path.removesuffix('.yaml')}.yaml"
        file = (Path(place) if scheme == "file" else resources.files(place)).joinpath(name)
        if file.is_file():
            # The stored copy must stay within its folder, on Windows too.
            within = "/".join(part for part in re.split(r"[/\\:]", name) if part.strip("."))
            files.append(UsersFile(within, Path(str(file)).absolute(), file.read_bytes()))

    hydra.config_loader.repository = repository = _Repository(hydra.config_loader.get_search_path())
    repository.on_load = add
    return files
