"""Composes a configuration with Hydra, resolves it and checks it."""

import copy
import functools
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import hydra
import yaml
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.types import Override, OverrideType
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from mibench.config import catalog, training_sections, unused
from mibench.config.members import with_members_written_out
from mibench.config.overrides import key_of, keys_set_by, parse, quoted
from mibench.config.schema import Config
from mibench.core.components import TARGET, Section, is_builtin
from mibench.core.directories import with_home
from mibench.core.errors import InputError, check_choice, listing, suggest
from mibench.core.sections import parse_settings, value_at
from mibench.models.pipeline_config import OPTIONAL_SECTIONS, REQUIRED_SECTIONS
from mibench.training.trainer_config import TrainerSettings

_LIST_KEYS = ("dataset.channels", "preprocessing.channels")
_CHOICE_KEYS = tuple(f"choices.{group}" for group in catalog.GROUPS)
_TOP_LEVEL_KEYS = ("seed", "jobs", "threads", "engine", "output_dir", "keep_models", "fresh")
_GROUPS_WITHOUT_A_DEFAULT = ("experiment", *OPTIONAL_SECTIONS)
# These sections take keys that no file lists, so a new key needs no `+`. A stored `config.yaml` may lack the last two.
_OPEN_KEYS = ("trainer", *OPTIONAL_SECTIONS, "mlflow", "fresh", "keep_models")


def compose(
    overrides: Sequence[str],
    config_dir: str | Path | None = None,
    config_file: Path | None = None,
    *,
    refit: bool = False,
) -> Config:
    """Apply the overrides, in order, to `config_file` or to the default `config.yaml`, and check the result.

    `refit` is for a final model. It turns `trainer.refit` on for every network for which no override sets that key.
    """
    folder = user_folder(config_dir)
    parsed = [parse(text) for text in overrides]
    for override in parsed:
        _check_group_choice(override, folder)
    uninterpolated = _composed_sections(parsed, folder, config_file)
    sections = interpolate(uninterpolated)
    if refit and "trainer.refit" not in keys_set_by(overrides):
        _turn_refit_on(sections)
    typed = {override.key_or_group: str(override.input_line) for override in parsed}
    training_sections.complete(sections, typed, lambda texts: compose(texts, folder))
    config = replace(parse_settings(Config, sections), typed=typed)
    config = with_members_written_out(config, lambda texts: compose(texts, folder, refit=refit), folder)
    config.check()
    applicable = training_sections.without_inapplicable(config)
    notices = unused.removed(config, applicable) + training_sections.replaced_rate(applicable, folder)
    # A key that another one reads as ${key} has an effect, whatever mibench itself does with it.
    typed = {key: text for key, text in config.typed.items() if f"${{{key}}}" not in str(uninterpolated)}
    ignored = unused.sentences(typed, unused.unused_keys(applicable, typed))
    return replace(applicable, typed=typed, ignored=config.ignored + ignored + notices)


def user_folder(config_dir: str | Path | None) -> Path | None:
    """Check `--config-dir`, and make the modules in it and in the working folder importable."""
    folder = with_home(config_dir).absolute() if config_dir else None
    if folder and not folder.is_dir():
        raise InputError(f"--config-dir {config_dir} is not a folder. Give the folder that holds model/, dataset/, ...")
    sys.path.extend(str(path) for path in (folder, Path.cwd()) if path and str(path) not in sys.path)
    return folder


def _user_files(folder: Path | None, config_file: Path | None) -> list[Path]:
    return [*(sorted(folder.glob("*/*.yaml")) if folder else []), *([config_file] if config_file else [])]


def _is_choice(override: Override) -> bool:
    """Return False for `loss={_target_:...}`, which gives the content of a section that may be absent."""
    return not (override.key_or_group in OPTIONAL_SECTIONS and isinstance(override.value(), dict))


def _check_group_choice(override: Override, folder: Path | None) -> None:
    group = override.key_or_group
    is_unset = override.is_delete() or (group, override.value()) == ("experiment", None)
    if group in catalog.GROUPS and _is_choice(override) and not is_unset:
        check_choice(group, override.value(), catalog.files(group, folder))


def _composed_sections(overrides: Sequence[Override], folder: Path | None, config_file: Path | None) -> Section:
    edit_times = tuple(path.stat().st_mtime_ns for path in _user_files(folder, config_file))
    choices: list[str] = []
    others: list[Override] = []
    hidden_by_folders: Section = {}
    renamed_choices: Section = {}
    for override in overrides:
        key = override.key_or_group
        if key in _CHOICE_KEYS and not override.is_delete():
            # These keys record what Hydra chose, so they exist only after it has composed the configuration.
            renamed_choices[key.removeprefix("choices.")] = override.value()
        elif not (_is_choice(override) and (key in catalog.GROUPS or (folder and (folder / key).is_dir()))):
            others.append(override)
        elif key in _TOP_LEVEL_KEYS:
            # Hydra would take `jobs=2` for a choice from a folder `jobs/`, which a project may well have.
            hidden_by_folders[key] = override.value()
        else:
            # Hydra's users type `+experiment=NAME`, which it would refuse for a group that is in the defaults list.
            text = str(override.input_line)
            choices.append(text.removeprefix("+") if key in _GROUPS_WITHOUT_A_DEFAULT else text)

    def composed(texts: Sequence[str]) -> Section:
        return _hydra_compose((*choices, *texts), folder, config_file, edit_times)

    texts: list[str] = []
    texts_before: dict[str, list[str]] = {}
    try:
        for override in others:
            texts_before.setdefault(override.key_or_group, list(texts))
            texts += _for_hydra(override, texts, composed)
        sections = copy.deepcopy(composed(texts))
        return sections | hidden_by_folders | {"choices": sections["choices"] | renamed_choices}
    except InputError as error:
        for key, before in texts_before.items():
            if f"Could not override '{key}'" in str(error):
                raise InputError(_no_such_setting(key, composed(before))) from error
        raise


def with_plus_if_new(override: Override) -> str:
    """Return the override's text, with the `++` that Hydra needs for a key that the built-in files may not list."""
    section, _, name = override.key_or_group.partition(".")
    is_listed = section == "trainer" and name in TrainerSettings.__annotations__
    is_new = override.type is OverrideType.CHANGE and section in _OPEN_KEYS and name and not is_listed
    return f"{'++' if is_new else ''}{override.input_line}"


def _for_hydra(override: Override, earlier: Sequence[str], composed: Callable[[Sequence[str]], Section]) -> list[str]:
    """Return the overrides that make Hydra carry out one override of a setting. That is usually the override itself.

    `composed(earlier)` gives the configuration as it is just before this override.
    """
    key, value, text = override.key_or_group, override.value(), str(override.input_line)
    if override.type is not OverrideType.CHANGE:
        return [text]
    section = key.partition(".")[0]
    if section in ("optimizer", "trainer") and "." in key and composed([])[section] is None:
        return []  # The stored configuration of a classical model has no trainer. The key is reported as ignored.
    if section in _OPEN_KEYS:
        return [f"++{text}"]
    if key in _LIST_KEYS and isinstance(value, str):
        return [f"{key}=[{quoted(value)}]"]
    if isinstance(value, dict) and _is_section(key, composed(earlier)):
        return [f"++{text}"]  # A mapping is merged into a section, and may add keys to it.
    if isinstance(value, dict | list):
        return [f"{key}=null", text]  # Hydra would merge `dataset.classes={...}` with the default classes.
    return [text]


@contextmanager
def hydra_session(folder: Path | None, config_file: Path | None) -> Iterator[tuple[str, list[str]]]:
    """Initialise Hydra, and yield the primary config's name and the override that extends the search path.

    If the caller's own program has initialised Hydra too, its state is restored afterwards.
    """
    primary = config_file or catalog.conf_dir() / "config.yaml"
    others = [path for path in (folder, config_file and catalog.conf_dir()) if path]
    search_path = f"hydra.searchpath=[{','.join(quoted(f'file://{path}') for path in others)}]"
    callers_hydra, GlobalHydra.instance().hydra = GlobalHydra.instance().hydra, None
    try:
        with warnings.catch_warnings(), hydra.initialize_config_dir(str(primary.parent), version_base="1.3"):
            warnings.simplefilter("ignore")
            yield primary.name, [search_path]
    finally:
        GlobalHydra.instance().hydra = callers_hydra


@functools.lru_cache(maxsize=256)
def _hydra_compose(
    overrides: tuple[str, ...], folder: Path | None, config_file: Path | None, edit_times: tuple[int, ...]
) -> Section:
    """Compose with Hydra. `edit_times` is only there to renew the cached result when a user's file changes."""
    try:
        with hydra_session(folder, config_file) as (name, search_path):
            composed = hydra.compose(name, [*search_path, *overrides], return_hydra_config=True)
    except UnicodeError as error:
        foreign = [path for path in _user_files(folder, config_file) if "\ufffd" in path.read_text("utf-8", "replace")]
        raise InputError(f"{listing(foreign) or 'A YAML file'} is not in UTF-8. Save it with that encoding.") from error
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, OSError, ValueError) as error:
        cause = " ".join(str(error if str(error) else error.__cause__).split("Config search path")[0].split())
        if config_file and "No match in the defaults list" in cause:
            raise InputError(
                f"{config_file} has its model, dataset and other choices written out, so none can be chosen again. "
                "Override single keys, such as seed=1, or repeat the run's command with the other choice."
            ) from error
        raise InputError(f"The configuration cannot be composed: {cause}") from error
    config: Any = OmegaConf.to_container(composed)
    chosen = config.pop("hydra")["runtime"]["choices"]
    if missing := [key for key in ("dataset", "protocol", *REQUIRED_SECTIONS) if key not in config]:
        advice = "Start from a run's config.yaml." if config_file else "Every run needs a choice; see `mibench list`."
        raise InputError(f"The configuration has no {listing(missing)}. {advice}")
    config["choices"] = config.get("choices", {}) | {
        group: chosen[group] for group in catalog.GROUPS if chosen.get(group)
    }
    if "experiment" in config["choices"] and "model" in map(key_of, overrides):
        # With another model, the run no longer is that preset, and must not carry its name.
        config["choices"]["based_on"] = config["choices"].pop("experiment")
    return {"fresh": False} | config


def _keys(tree: Section, prefix: str = "") -> Iterator[str]:
    for key, value in tree.items():
        yield f"{prefix}{key}"
        if isinstance(value, dict):
            yield from _keys(value, f"{prefix}{key}.")


def _is_section(key: str, config: Section) -> bool:
    node = value_at(config, key)
    return isinstance(node, dict) and ("." not in key or TARGET in node)


def _no_such_setting(key: str, config: Section) -> str:
    """Return the message for a key that does not exist, with the nearest keys that do."""
    parent, _, last = key.rpartition(".")
    known = [name for name in _keys(config) if not name.startswith("choices") and not name.endswith(TARGET)]
    same_ending = [name for name in known if name.endswith(f".{last}")]
    hint = suggest(key, same_ending) or suggest(key, [*known, *catalog.GROUPS]) or suggest(last, same_ending)
    if isinstance(section := value_at(config, parent), dict):
        choice = config["choices"].get(parent)
        owner = "It" if "." in parent else f"{parent}={choice}" if choice else parent
        hint += f" {owner} has: {listing((name for name in section if name != TARGET), 30)}."
    return f"There is no setting '{key}'.{hint}"


def interpolate(config: Section) -> Section:
    """Replace each `${...}` by its value."""
    if "${" not in str(config) and "???" not in str(config):
        return config
    try:
        resolved: Any = OmegaConf.to_container(OmegaConf.create(config), resolve=True, throw_on_missing=True)
    except OmegaConfBaseException as error:
        raise InputError(f"The configuration cannot be resolved: {' '.join(str(error).split())}") from error
    return resolved


def _turn_refit_on(sections: Any) -> None:
    """Set `trainer.refit` here and in each member that is written out. A member given by name is composed later."""
    if isinstance(trainer := value_at(sections, "trainer"), dict):
        trainer["refit"] = True
    members = value_at(sections, "model.members")
    if isinstance(members, list) and is_builtin(str(value_at(sections, f"model.{TARGET}"))):
        for member in members:
            _turn_refit_on(member)
