"""Finds the cause when a configuration cannot be composed, since Hydra's own message often names only a symptom."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml
from hydra.core.override_parser.types import Override

from mibench.config import catalog
from mibench.config.part_sections import LIMIT_KEYS
from mibench.config.sources import Composed, CompositionError, Sources
from mibench.core.components import TARGET, Component
from mibench.core.errors import InputError, check_choice, import_extra, listing, suggest
from mibench.core.sections import value_at
from mibench.core.shell import word
from mibench.data.members import MEMBERS_EXAMPLE, is_pool, members_of

Chosen = Iterable[tuple[str, Any]]  # Pairs of a group and what was chosen from it: a name, or a list of names.
_KEYS_OF_COMMANDS = {
    "figures": "`mibench report FOLDER` or `mibench compare FOLDER`",
    "baseline": "`mibench compare FOLDER`",
    "metric": "`mibench compare FOLDER`. To add a metric to a run, use metrics.NAME._target_",
}
_PLUGINS = {
    "hydra/launcher/submitit": ("hydra_submitit_launcher", "slurm"),
    "hydra/launcher/joblib": ("hydra_joblib_launcher", "joblib"),
    "hydra/sweeper/optuna": ("hydra_optuna_sweeper", "optuna"),
}
_PACKAGE_LINE = re.compile(r"(?m)^\ufeff?\s*#\s*@package +(\S+)")
_MAY_BE_NULL = ("experiment", "loss")


def check_kinds_of_choices(chosen: Chosen, sources: Sources) -> None:
    """Refuse a choice of a main group that is not one name. Hydra would merge two models, or leave a run with none."""
    for group, value in chosen:
        is_allowed = (value is None and group in _MAY_BE_NULL) or (isinstance(value, list) and group == "experiment")
        if group in catalog.GROUPS and not (isinstance(value, str) or is_allowed):
            check_choice(group, value, sources.files(group))


def _check_plugin(choice: str) -> None:
    """Say which extra to install if a choice such as "hydra/sweeper/optuna" needs a plugin that is absent."""
    for prefix, (module, extra) in _PLUGINS.items():
        if choice.startswith(prefix):
            import_extra(f"hydra_plugins.{module}", extra=extra, purpose="=".join(prefix.rsplit("/", 1)))


def explain_refusal(error: CompositionError, chosen: Chosen, sources: Sources) -> None:
    """Raise an `InputError` with the cause of Hydra's refusal, if it lies in a choice or in a chosen file."""
    if missing := re.search(r"Could not (?:find|load) '(\S+)'", error.cause):
        _check_plugin(missing[1])
        for group, name in _each_name(chosen):
            if missing[1] == f"{group}/{name}":
                _refuse_choice(group, name, sources)
    check_files(chosen, sources, has_failed=True)
    if in_file := re.match(r"In '(\S+)': Could not override '([\w/]+)'", error.cause):
        file, group = in_file.groups()
        if "No match in the defaults list" not in error.cause:
            raise InputError(
                f"{file}.yaml overrides the group {group}, which is chosen only after it. In a primary config, start "
                f"the defaults list with 'mibench' in place of 'config', and put the experiment after {group}."
            ) from error
        if group not in catalog.GROUPS:
            raise InputError(
                f"{file}.yaml overrides the group {group}, from which nothing has been chosen yet. "
                f"Leave out the word 'override', as in '- /{group}: NAME'."
            ) from error
    if "No match in the defaults list" in error.cause and sources.is_written_out:
        raise InputError(
            f"{sources.file} has its model, dataset and other choices written out, so none can be chosen again. "
            "Override single keys, such as seed=1, or repeat the run's command with the other choice."
        ) from error


def _refuse_choice(group: str, name: str, sources: Sources) -> None:
    key, files = group.replace("/", ".") if group in catalog.PART_GROUPS else group, sources.files(group)
    for other in catalog.PART_GROUPS if group in catalog.PART_GROUPS else ():
        if name in sources.files(other):
            raise InputError(f"{name} is not a choice of {key}. Write {other.replace('/', '.')}={name}.")
    if group == "metrics":
        raise InputError(
            f"metrics={name} is not known.{suggest(name, files)} Accuracy, kappa, AUC, log loss and the other built-in "
            f"metrics are always in result.json. To add one, choose {listing(files)}, or set metrics.NAME._target_."
        )
    if files:
        check_choice(key, name, files)


def hidden_files(chosen: Chosen, sources: Sources) -> list[str]:
    """Return a sentence for each chosen file of `--config-dir` that has the name of a built-in one, which wins."""
    folder = None if sources.file else sources.folder
    names = (f"{group}/{name}.yaml" for group, name in dict.fromkeys(_each_name(chosen)))
    return [
        f"{name} in --config-dir is ignored: a built-in file has that name. Rename yours."
        for name in names
        if folder
        and folder != catalog.conf_dir()
        and (folder / name).is_file()
        and (catalog.conf_dir() / name).is_file()
    ]


def _each_name(chosen: Chosen) -> Iterator[tuple[str, str]]:
    for group, value in chosen:
        yield from ((group, name) for name in (value if isinstance(value, list) else [value]) if isinstance(name, str))


def check_files(chosen: Chosen, sources: Sources, *, has_failed: bool = False) -> None:
    """Refuse a user's file whose `# @package` line Hydra does not read.

    If the configuration `has_failed` for another reason, an empty file and a missing line are taken for its cause too.
    """
    for group, name in dict.fromkeys(_each_name(chosen)):
        folder_name = group.partition("@")[0]
        paths = (folder / folder_name / f"{name.removesuffix('.yaml')}.yaml" for folder in sources.users_folders)
        if (path := next(filter(Path.is_file, paths), None)) and (fault := _fault_of(path, folder_name, has_failed)):
            raise InputError(f"{path} {fault}")


def _fault_of(path: Path, group: str, has_failed: bool) -> str | None:
    text = path.read_text("utf-8", "replace")
    if line := _PACKAGE_LINE.search(text):
        above = [one for one in text[: line.start()].splitlines() if one.strip() and not re.match(r"\s*#\s*@", one)]
        if line[1] == group.replace("/", ".") or not (above or text.startswith("\ufeff")):
            return None
        if not above:
            return "starts with a byte order mark, which hides its '# @package' line. Save it as UTF-8 without one."
        return (
            f"has '{above[0].lstrip(chr(0xFEFF)).strip()[:40]}' above its '# @package {line[1]}' line, and Hydra "
            "reads that line only at the very top. Make it the first line."
        )
    with suppress(yaml.YAMLError):  # Hydra's message for a damaged file names the line.
        content = yaml.safe_load(text) if has_failed else True
        if not content and group in ("model", "dataset", "protocol", "augmentation", "optimizer", "experiment"):
            needs = "'# @package _global_' and then its settings" if group == "experiment" else "at least a _target_"
            return f"is empty. Write into it {needs}."
        if isinstance(content, dict) and (group == "experiment" or (group in content and TARGET not in content)):
            return "holds whole sections of the configuration, so its first line must be '# @package _global_'."
    return None


def _keys(tree: Any, prefix: str = "") -> Iterator[str]:
    if isinstance(tree, list):
        tree = {index: item for index, item in enumerate(tree) if isinstance(item, dict | list)}
    for key, value in tree.items() if isinstance(tree, dict) else ():
        yield f"{prefix}{key}"
        yield from _keys(value, f"{prefix}{key}.")


def member_keys(composed: Composed, setting: str) -> str:
    """Return a sentence with the key of this setting in each member of a stored pool. It is empty for other data."""
    dataset = composed.sections.get("dataset")
    names = members_of(Component.parse(dataset, "dataset")) if isinstance(dataset, dict) and TARGET in dataset else {}
    keys = [f"dataset.members.{index}.{setting} for {name}" for index, name in enumerate(names)]
    return f"A member's keys go by its index from 0: {listing(keys)}." if keys else ""


def no_such_setting(override: Override, composed: Composed) -> str:
    """Return the message for a key that the configuration lacks, with the way to add it or with the nearest keys."""
    key = override.key_or_group
    parent, _, last = key.rpartition(".")
    section = value_at(composed.sections, parent)
    has_target = isinstance(section, dict) and isinstance(section.get(TARGET), str) and "${" not in section[TARGET]
    component = Component.parse(section, parent) if has_target else None
    with_plus = f"Add it with a plus: {word(f'+{override.input_line}')}"
    with suppress(InputError):  # The target may not be importable, which is reported once the key is right.
        if component and component.accepts(last):
            return f"{component.class_name} takes '{last}', but its YAML file does not list it. {with_plus}"
    if component and is_pool(component):
        advice = member_keys(composed, last) or f"Give it to a member, within its text, as in {MEMBERS_EXAMPLE}."
        return f"A pool has no setting '{key}', but only members, subjects, channels and classes. {advice}"
    if key.startswith("dataset.members.") and not isinstance(section, dict) and (advice := member_keys(composed, last)):
        return f"There is no setting '{key}'. {advice}"
    if key in _KEYS_OF_COMMANDS:
        return f"{key} is no setting of a run. Afterwards, give it to {_KEYS_OF_COMMANDS[key]}."
    known = [name for name in _keys(composed.sections) if not name.startswith("choices") and not name.endswith(TARGET)]
    known += [f"protocol.{name}" for name in LIMIT_KEYS]
    same_ending = [name for name in known if name.endswith(f".{last}")]
    hint = suggest(key, same_ending) or suggest(key, [*known, *catalog.GROUPS]) or suggest(last, same_ending)
    if isinstance(section, dict):
        choice = composed.choices.get(parent)
        owner = "It" if "." in parent else f"{parent}={choice}" if choice else parent
        hint += f" {owner} has: {listing((name for name in section if name != TARGET), 30) or 'no other key'}."
    with suppress(InputError):
        if component and component.takes_any_keyword:
            hint += f" If {component.class_name} takes it: {with_plus[0].lower()}{with_plus[1:]}"
    return f"There is no setting '{key}'.{hint}"
