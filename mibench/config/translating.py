"""Turns the overrides that a user types into those that Hydra needs, and has Hydra compose them.

They differ in few ways. A new key of an open section needs no plus, nor does a group's choice, and a mapping or list
replaces the earlier value.
"""

import copy
from collections.abc import Callable, Sequence
from dataclasses import replace

from hydra.core.override_parser.types import Override, OverrideType

from mibench.config import catalog, explanations
from mibench.config.overrides import is_for_hydra, quoted
from mibench.config.part_sections import LIMIT_KEYS, PART_KEYS, PROTOCOL_KEYS
from mibench.config.sources import Composed, CompositionError, Sources
from mibench.core.components import TARGET, Section
from mibench.core.errors import InputError
from mibench.core.sections import is_within, value_at
from mibench.models.pipeline_config import OPTIONAL_SECTIONS
from mibench.training.trainer_config import TrainerSettings

_LIST_KEYS = ("dataset.channels", "preprocessing.channels")
_CHOICE_KEYS = tuple(f"choices.{group}" for group in catalog.GROUPS)
_TOP_LEVEL_KEYS = ("seed", "jobs", "threads", "engine", "output_dir", "keep_models", "fresh", "skip_impossible")
_IN_DEFAULTS_LIST = (*catalog.GROUPS, *OPTIONAL_SECTIONS)
# These take keys that no file lists, so a new key needs no `+`.
_OPEN_SECTIONS = ("trainer", *OPTIONAL_SECTIONS, "mlflow", *PART_KEYS)
# A stored `config.yaml`, or the file of a user's protocol, may lack these.
_OPTIONAL_KEYS = (
    "fresh",
    "keep_models",
    "skip_impossible",
    "dataset.reader",
    *(f"protocol.{key}" for key in (*PROTOCOL_KEYS, *LIMIT_KEYS)),
)


def group_of(override: Override, sources: Sources) -> str | None:
    """Return the group that an override chooses from, or None if it sets a key.

    `preprocessing.signal=NAME` is taken for Hydra's `preprocessing/signal=NAME`.
    """
    key, value = override.key_or_group, override.value()
    if isinstance(value, dict):
        return None
    if "." in key and (group := key.replace(".", "/")) in catalog.PART_GROUPS:
        names = value if isinstance(value, list) else [value]
        return group if names and all(isinstance(name, str) and "${" not in name for name in names) else None
    return key if sources.is_group(key) else None


def _is_open(key: str, keys: Sequence[str]) -> bool:
    """Return whether a key may be new. `keys` are those of all the overrides."""
    sections = [*_OPEN_SECTIONS, *_OPTIONAL_KEYS, *(["protocol"] if f"protocol.{TARGET}" in keys else [])]
    return any(is_within(key, section) for section in sections)


def compose_overrides(overrides: Sequence[Override], sources: Sources) -> Composed:
    """Return a composition that the caller may change. Its `choices` section has any that the overrides rename."""
    choices: list[str] = []
    chosen: list[tuple[str, object]] = []
    others: list[Override] = []
    set_afterwards: Section = {}
    renamed_choices: Section = {}
    for override in overrides:
        key, value = override.key_or_group, override.value()
        if key in _CHOICE_KEYS and not override.is_delete():
            # These keys record what Hydra chose, so they exist only after it has composed the configuration.
            renamed_choices[key.removeprefix("choices.")] = value
        elif not (group := group_of(override, sources)):
            others.append(override)
        elif key in _TOP_LEVEL_KEYS or (key, value) == ("metrics", None):
            # Hydra would take `jobs=2` for a choice from a folder `jobs/`, which a project may well have.
            set_afterwards[key] = value
        else:
            choices.append(_as_choice(override, group, sources))
            chosen += [] if override.is_delete() else [(group, value)]

    def sections_after(texts: Sequence[str]) -> Section:
        return sources.compose([*choices, *texts]).sections

    keys, texts = [override.key_or_group for override in others], list[str]()
    texts_before: dict[str, list[str]] = {}
    explanations.check_kinds_of_choices(chosen, sources)
    try:
        for override in others:
            texts_before.setdefault(override.key_or_group, list(texts))
            texts += _for_hydra(override, _is_open(override.key_or_group, keys), texts, sections_after)
        composed = sources.compose([*choices, *texts])
    except CompositionError as error:
        explanations.explain_refusal(error, chosen, sources)
        for override in others:
            key = override.key_or_group
            signs = (f"merging override {key}=", f"Index '{key.removeprefix('dataset.members.').partition('.')[0]}'")
            is_bad_index = key.startswith("dataset.members.") and any(sign in error.cause for sign in signs)
            if is_bad_index or f"Could not override '{key}'" in error.cause:
                before = sources.compose([*choices, *texts_before[key]])
                explanations.check_files([*chosen, *before.choices.items()], sources, has_failed=True)
                raise InputError(explanations.no_such_setting(override, before)) from error
        raise
    sections = copy.deepcopy(composed.sections) | set_afterwards
    named = {group: name for group, name in composed.choices.items() if group in catalog.GROUPS}
    sections["choices"] = sections.get("choices", {}) | named
    if "experiment" in sections["choices"] and "model" in dict(chosen):
        # With another model, the run no longer is that preset, and must not carry its name.
        sections["choices"]["based_on"] = sections["choices"].pop("experiment")
    sections["choices"] |= renamed_choices
    return replace(composed, sections=sections)


def _as_choice(override: Override, group: str, sources: Sources) -> str:
    """Return a group's choice with the plus that it probably needs. `Sources.compose` corrects a wrong guess."""
    text = str(override.input_line).replace(override.key_or_group, group, 1)
    if override.is_delete() or override.package or is_for_hydra(text) or sources.file:
        return text
    return "+" * (group not in _IN_DEFAULTS_LIST) + text.lstrip("+")


def _for_hydra(
    override: Override, is_open: bool, earlier: Sequence[str], sections_after: Callable[[Sequence[str]], Section]
) -> list[str]:
    """Return the overrides that make Hydra carry out one override of a setting. That is usually the override itself.

    `sections_after(earlier)` gives the configuration as it is just before this override.
    """
    key, value, text = override.key_or_group, override.value(), str(override.input_line)
    if override.type is not OverrideType.CHANGE or is_for_hydra(text):
        return [text]
    section = key.partition(".")[0]
    if section in ("optimizer", "trainer") and "." in key and sections_after([]).get(section, {}) is None:
        return []  # The stored configuration of a classical model has no trainer. The key is reported as ignored.
    if is_open and not (value is None and key.rpartition(".")[0] in PART_KEYS):  # Only a step that exists is left out.
        return [f"++{text}"]
    if key in _LIST_KEYS and isinstance(value, str):
        return [f"{key}=[{quoted(value)}]"]
    if isinstance(value, dict) and _is_section(key, sections_after(earlier)):
        return [f"++{text}"]  # A mapping is merged into a section, and may add keys to it.
    if isinstance(value, dict | list):
        return [f"{key}=null", text]  # Hydra would merge `dataset.classes={...}` with the default classes.
    return [text]


def _is_section(key: str, sections: Section) -> bool:
    node = value_at(sections, key)
    return isinstance(node, dict) and ("." not in key or TARGET in node)


def for_multirun(overrides: Sequence[Override], first_job: Composed) -> list[str]:
    """Return a sweep's overrides for Hydra's own multirun, each with the plus that it needs there."""
    keys, texts = [override.key_or_group for override in overrides], []
    as_composed = {text.partition("=")[0].lstrip("+"): text.partition("=")[0] for text in first_job.overrides}
    for override in overrides:
        key, text = override.key_or_group, str(override.input_line)
        section, _, name = key.partition(".")
        if "." not in key and key in as_composed and not (override.package or override.is_delete()):
            text = f"{as_composed[key]}={text.partition('=')[2]}"
        elif override.type is OverrideType.CHANGE and name and _is_open(key, keys):
            # A plus would become part of the name under which a sweeper stores the key.
            text = text if section == "trainer" and name in TrainerSettings.__annotations__ else f"++{text}"
        texts.append(text)
    return texts
