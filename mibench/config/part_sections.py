"""Checks and tidies the sections of the parts outside the model: the steps, the metrics and the protocol."""

from dataclasses import replace

import yaml

from mibench.config import catalog
from mibench.config.schema import Config
from mibench.config.sources import Sources
from mibench.core.components import TARGET, Component, Section, is_builtin
from mibench.core.errors import InputError
from mibench.core.sections import value_at

# mibench itself reads these keys of a splitter's section. The others are the splitter's arguments.
PROTOCOL_KEYS = ("groups", "validation", "split_windows")
LIMIT_KEYS = ("max_subjects", "max_trials")  # Every protocol takes these, though no file lists them.
PART_KEYS = tuple(group.replace("/", ".") for group in catalog.PART_GROUPS)


def ignores_groups(splitter: Component) -> bool:
    """Return whether this is one of scikit-learn's splitters that make no use of `groups`."""
    return splitter.target.startswith("sklearn.") and "Group" not in splitter.class_name


def check_choices_of_parts(sections: Section, sources: Sources) -> None:
    """Refuse a built-in step or metric that is named, or given settings, without having been chosen from its group."""
    for key, group in zip(PART_KEYS, catalog.PART_GROUPS, strict=True):
        if isinstance(value := value_at(sections, key), str | list):
            raise InputError(
                f"{key} is a section, with a _target_ for each name. To choose from its group in a file, write "
                f"'- /{group}: {value}' in the defaults list."
            )
        for name, section in value.items() if isinstance(value, dict) else ():
            if isinstance(section, dict) and TARGET not in section and name in sources.files(group):
                raise InputError(f"{key}.{name} has settings, but has not been chosen. Add {key}={name}.")


def without_replaced_protocol(config: Config, sources: Sources) -> Config:
    """Remove the name and the keys of the chosen protocol if another `_target_` was written into its section.

    Otherwise a splitter would be given that protocol's `folds`, and every table would show that protocol's name.
    """
    protocol, path = config.protocol, sources.files("protocol").get(config.choices.get("protocol", ""))
    chosen = yaml.safe_load(path.read_bytes()) if path and not is_builtin(protocol.target) else None
    if (
        not isinstance(chosen, dict)
        or chosen.get(TARGET, protocol.target) == protocol.target
        or "${" in str(chosen[TARGET])
    ):
        return config
    left_over = [
        key
        for key, value in chosen.items()
        if key not in (TARGET, *PROTOCOL_KEYS)
        and protocol.settings.get(key) == value
        and f"protocol.{key}" not in config.typed
        and not protocol.accepts(key)
    ]
    ignored = config.ignored
    if text := config.typed.get("protocol"):
        ignored += (f"{text} is ignored: protocol._target_ is set to {protocol.target}, which makes the folds.",)
    choices = config.choices | {"protocol": protocol.class_name}
    return replace(config, protocol=protocol.without(*left_over), choices=choices, ignored=ignored)
