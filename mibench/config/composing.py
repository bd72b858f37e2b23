"""From overrides to one resolved, checked configuration."""

import copy
import functools
import sys
import warnings
from collections.abc import Iterator, Sequence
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

from mibench.config import catalog, unused
from mibench.config.flat_choices import flat_choices, section_of
from mibench.config.members import with_members_written_out
from mibench.config.overrides import is_hydras, parse, quoted
from mibench.config.schema import Config
from mibench.core.components import TARGET, Section
from mibench.core.errors import InputError, check_choice, listing, suggest
from mibench.core.sections import parse_settings
from mibench.models.pipeline import required_training, trains_network
from mibench.models.pipeline_config import SECTIONS

_LIST_KEYS = ("dataset.channels", "preprocessing.channels")


def compose(overrides: Sequence[str], config_dir: str | Path | None = None, config_file: Path | None = None) -> Config:
    """Apply the overrides to `config_file`, or to the default `config.yaml`, and check the outcome."""
    folder = user_folder(config_dir)
    parsed = [parse(text) for text in overrides]
    for override in parsed:
        _check_group_choice(override, folder)
    # Hydra takes a tenth of a second per composition, so plain values are set here and a sweep composes once.
    structural = tuple(str(override.input_line) for override in parsed if not _is_plain_value(override))
    edit_times = tuple(path.stat().st_mtime_ns for path in _user_files(folder, config_file))
    flat = {} if folder or config_file else flat_choices(structural)
    structural = tuple(text for text in structural if text.partition("=")[0] not in flat)
    sections = _hydra_compose(structural, folder, config_file, edit_times)
    sections = copy.deepcopy(sections | {group: section_of(group, choice) for group, choice in flat.items()})
    sections["choices"] |= flat
    for override in filter(_is_plain_value, parsed):
        _set_value(sections, override.key_or_group, override.value())
    typed = {override.key_or_group: str(override.input_line) for override in parsed}
    config = replace(parse_settings(Config, _interpolate(sections)), typed=typed)
    config = with_members_written_out(config, lambda texts: compose(texts, folder))
    config.check()
    config = _without_inapplicable(config)
    return replace(config, ignored=config.ignored + unused.sentences(typed, unused.unused_keys(config, typed)))


def user_folder(config_dir: str | Path | None) -> Path | None:
    """Check `--config-dir`, and make the modules in it and in the working folder importable."""
    folder = Path(config_dir).expanduser().absolute() if config_dir else None
    if folder and not folder.is_dir():
        raise InputError(f"--config-dir {config_dir} is not a folder. Give the folder that holds model/, dataset/, ...")
    sys.path.extend(str(path) for path in (folder, Path.cwd()) if path and str(path) not in sys.path)
    return folder


def _user_files(folder: Path | None, config_file: Path | None) -> list[Path]:
    return [*(sorted(folder.glob("*/*.yaml")) if folder else []), *([config_file] if config_file else [])]


def _is_plain_value(override: Override) -> bool:
    key = override.key_or_group
    return override.type is OverrideType.CHANGE and key not in catalog.GROUPS and not is_hydras(key)


def _check_group_choice(override: Override, folder: Path | None) -> None:
    group = override.key_or_group
    if group in catalog.GROUPS and not override.is_delete() and (group, override.value()) != ("experiment", None):
        check_choice(group, override.value(), catalog.files(group, folder))


@contextmanager
def hydra_session(folder: Path | None, config_file: Path | None) -> Iterator[tuple[str, list[str]]]:
    """Initialise Hydra; yields the primary config's name and the override that extends the search path."""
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
    # `+experiment=x` is Hydra's habit where a group has no default; here it has one.
    texts = [text.removeprefix("+") if text.startswith("+experiment=") else text for text in overrides]
    try:
        with hydra_session(folder, config_file) as (name, search_path):
            composed = hydra.compose(name, [*search_path, *texts], return_hydra_config=True)
    except UnicodeError as error:
        foreign = [path for path in _user_files(folder, config_file) if "\ufffd" in path.read_text("utf-8", "replace")]
        raise InputError(f"{listing(foreign) or 'A YAML file'} is not in UTF-8. Save it with that encoding.") from error
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, OSError, ValueError) as error:
        cause = " ".join(str(error if str(error) else error.__cause__).split("Config search path")[0].split())
        raise InputError(f"The configuration cannot be composed: {cause}") from error
    config: Any = OmegaConf.to_container(composed)
    chosen = config.pop("hydra")["runtime"]["choices"]
    if missing := [key for key in ("dataset", "protocol", *SECTIONS) if key not in config]:
        raise InputError(f"The configuration has no {listing(missing)}. Start from a run's config.yaml.")
    config["choices"] = config.get("choices", {}) | {
        group: chosen[group] for group in catalog.GROUPS if chosen.get(group)
    }
    if "experiment" in config["choices"] and any(text.startswith("model=") for text in texts):
        config["choices"]["based_on"] = config["choices"].pop("experiment")  # with another model it is no longer that
    return {"fresh": False} | config


def _keys(tree: Section, prefix: str = "") -> Iterator[str]:
    for key, value in tree.items():
        yield f"{prefix}{key}"
        if isinstance(value, dict):
            yield from _keys(value, f"{prefix}{key}.")


def _set_value(config: Section, key: str, value: Any) -> None:
    *parents, last = key.split(".")
    node: Any = config
    for part in parents:
        node = node.get(part) if isinstance(node, dict) else None
    if node is None and parents[0] in unused.TRAINING and config[parents[0]] is None:
        return  # reported as ignored
    if not isinstance(node, dict) or last not in node:
        known = [name for name in _keys(config) if not name.startswith("choices") and not name.endswith(TARGET)]
        same_ending = [name for name in known if name.endswith(f".{last}")]
        hint = suggest(key, same_ending) or suggest(key, [*known, *catalog.GROUPS]) or suggest(last, same_ending)
        if isinstance(node, dict) and parents:
            owner = f"{parents[0]}={config['choices'].get(parents[0], 'this')}" if len(parents) == 1 else "It"
            hint += f" {owner.removesuffix('=this')} has: {listing((name for name in node if name != TARGET), 30)}."
        raise InputError(f"There is no setting '{key}'.{hint}")
    if isinstance(value, dict) and isinstance(node[last], dict) and (not parents or TARGET in node[last]):
        value = node[last] | value
    node[last] = [value] if key in _LIST_KEYS and isinstance(value, str) else value


def _interpolate(config: Section) -> Section:
    if "${" not in str(config) and "???" not in str(config):
        return config
    try:
        resolved: Any = OmegaConf.to_container(OmegaConf.create(config), resolve=True, throw_on_missing=True)
    except OmegaConfBaseException as error:
        raise InputError(f"The configuration cannot be resolved: {' '.join(str(error).split())}") from error
    return resolved


def _without_inapplicable(config: Config) -> Config:
    """Remove what the model cannot use, so that it is never logged as if it had been."""
    if not trains_network(config.model):
        choices = {group: name for group, name in config.choices.items() if group != "optimizer"}
        return replace(config, optimizer=None, trainer=None, choices=choices)
    training = required_training(config)
    return replace(config, optimizer=training.optimizer.without("lr")) if training.is_full_batch else config
