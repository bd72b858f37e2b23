"""The folders that Hydra reads YAML files from, and the calls to Hydra itself."""

import functools
import re
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import hydra
import yaml
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from mibench.config import catalog
from mibench.config.overrides import key_of, parse, quoted
from mibench.config.used_files import recording_files
from mibench.core.components import Section
from mibench.core.directories import with_home
from mibench.core.errors import InputError, listing
from mibench.core.provenance import UsersFile, folder_with_provenance
from mibench.core.sections import value_at

_SEARCH_PATH = "hydra.searchpath"
_NOT_IN_DEFAULTS = re.compile(r"^Could not override '(\S+?)'\. (No match in the defaults list|Did you mean)")
_ALREADY_IN_DEFAULTS = re.compile(r"^Multiple values for (\S+?)\. |^(\S+) appears more than once")


class CompositionError(InputError):
    """Hydra has refused to compose a configuration. `cause` is its own message."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"The configuration cannot be composed: {cause}")
        self.cause = cause


@dataclass(frozen=True)
class Composed:
    """What Hydra has composed, before any `${...}` is resolved. It is cached, so it must not be changed."""

    sections: Section
    hydra: Section  # Hydra's own settings.
    overrides: tuple[str, ...]  # The overrides as Hydra was given them.
    files: tuple[UsersFile, ...] = ()  # The user's YAML files that Hydra has read.

    @property
    def choices(self) -> dict[str, str]:
        """The choice of each group for which a single one was made."""
        return {group: name for group, name in self.hydra["runtime"]["choices"].items() if name}


def user_folder(config_dir: str | Path | None) -> Path | None:
    """Check `--config-dir`, and make the modules in it and in the working folder importable.

    A working folder within a stored run is left out, because code from there needs `--trust`.
    """
    folder = with_home(config_dir).absolute() if config_dir else None
    if folder and not folder.is_dir():
        raise InputError(f"--config-dir {config_dir} is not a folder. Give the folder that holds model/, dataset/, ...")
    working_folder = None if folder_with_provenance(Path.cwd()) else Path.cwd()
    sys.path.extend(str(path) for path in (folder, working_folder) if path and str(path) not in sys.path)
    return folder


@dataclass(frozen=True)
class Sources:
    """`--config-dir` and the file that `--config-path` and `--config-name` select, beside the built-in files.

    Compositions are cached under `token`, which must be new for each command if there are files that users can edit.
    """

    folder: Path | None = None
    file: Path | None = None
    token: str = ""
    # Each composition adds the user's files that it is made from, by name.
    used_files: dict[str, UsersFile] = field(default_factory=dict, compare=False)

    @property
    def users_folders(self) -> list[Path]:
        return [path for path in (self.file and self.file.parent, self.folder) if path]

    @property
    def is_written_out(self) -> bool:
        """Whether the primary config has no defaults list, as that of a stored run has none."""
        return self.file is not None and not re.search(rb"(?m)^\W*defaults\W*:", self.file.read_bytes())

    def is_group(self, key: str) -> bool:
        return key in catalog.ALL_GROUPS or "/" in key or any((folder / key).is_dir() for folder in self.users_folders)

    def files(self, group: str) -> dict[str, Path]:
        """Return the YAML file of each choice in a group."""
        return catalog.files(group, *self.users_folders)

    @contextmanager
    def session(self, overrides: Sequence[str] = ()) -> Iterator[tuple[Any, str, list[str]]]:
        """Initialise Hydra. Yield it, the primary config's name, and the overrides with the whole search path.

        If the caller's own program has initialised Hydra too, its state is restored afterwards.
        """
        primary = self.file or catalog.conf_dir() / "config.yaml"
        folders = [f"file://{path}" for path in (self.folder, self.file and catalog.conf_dir()) if path]
        search_path = f"{_SEARCH_PATH}=[{','.join(map(quoted, [*self._users_search_path(overrides), *folders]))}]"
        others = [text for text in overrides if key_of(text) != _SEARCH_PATH]
        callers_hydra, GlobalHydra.instance().hydra = GlobalHydra.instance().hydra, None
        callers_config = HydraConfig.instance().cfg
        try:
            with warnings.catch_warnings(), hydra.initialize_config_dir(str(primary.parent), "mibench", "1.3"):
                warnings.simplefilter("ignore")
                yield GlobalHydra.instance().hydra, primary.name, [search_path, *others]
        finally:
            GlobalHydra.instance().hydra, HydraConfig.instance().cfg = callers_hydra, callers_config

    def _users_search_path(self, overrides: Sequence[str]) -> list[str]:
        given: Any = next((parse(text).value() for text in overrides if key_of(text) == _SEARCH_PATH), None)
        if given is None and self.file and b"searchpath" in (content := self.file.read_bytes()):
            with suppress(yaml.YAMLError):  # Hydra reports a damaged file.
                given = value_at(yaml.safe_load(content), _SEARCH_PATH)
        if not isinstance(given, list | None):
            raise InputError(f"{_SEARCH_PATH} is a list, such as [file://shared_conf,pkg://lab.conf].")
        return given or []

    def compose(self, overrides: Sequence[str]) -> Composed:
        """Compose with Hydra. A group's choice may be given with or without a plus."""
        composed = _compose(self, tuple(overrides), Path.cwd())
        self.used_files.update({file.name: file for file in composed.files})
        return composed


@functools.lru_cache(maxsize=256)
def _compose(sources: Sources, overrides: tuple[str, ...], working_folder: Path) -> Composed:
    """`working_folder` is only there for the cache, because Hydra records it."""
    corrected: set[str] = set()
    while True:
        try:
            return _compose_once(sources, overrides)
        except CompositionError as error:
            # Whether a choice needs a plus depends on the defaults lists of the other choices, which only Hydra knows.
            lacking, repeated = _NOT_IN_DEFAULTS.search(error.cause), _ALREADY_IN_DEFAULTS.search(error.cause)
            group = lacking[1] if lacking else (repeated[1] or repeated[2]) if repeated else None
            # A second model must not be merged into that of a stored run.
            if group is None or group in corrected or (lacking and group in catalog.GROUPS and sources.is_written_out):
                raise
            corrected.add(group)
            overrides = tuple(
                "+" * bool(lacking) + text.lstrip("+") if key_of(text) == group and text[0] != "~" else text
                for text in overrides
            )


def _compose_once(sources: Sources, overrides: tuple[str, ...]) -> Composed:
    try:
        with sources.session(overrides) as (instance, name, texts):
            used = recording_files(instance)
            composed = hydra.compose(name, texts, return_hydra_config=True)
    except UnicodeError as error:
        files = (path for folder in sources.users_folders for path in folder.rglob("*.yaml"))
        foreign = [path for path in files if "\ufffd" in path.read_text("utf-8", "replace")]
        raise InputError(f"{listing(foreign) or 'A YAML file'} is not in UTF-8. Save it with that encoding.") from error
    except InputError:
        raise
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, OSError, ValueError, TypeError) as error:
        message = str(error if str(error) else error.__cause__).split("Config search path")[0]
        raise CompositionError(" ".join(message.split())) from error
    sections: Any = OmegaConf.to_container(composed, enum_to_str=True)
    return Composed(sections, sections.pop("hydra"), overrides, tuple(used))
