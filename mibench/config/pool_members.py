"""Expands a pool's members, which are given as a dataset's name and overrides, into whole sections with names."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any

from mibench.config import catalog
from mibench.config.overrides import key_of, parse, quoted
from mibench.config.resolving import interpolate
from mibench.config.schema import Config
from mibench.config.sources import Composed, Sources
from mibench.config.translating import compose_overrides
from mibench.core.components import TARGET, Component, Section
from mibench.core.errors import InputError
from mibench.core.sections import check_ranges
from mibench.data.members import MEMBER_NAME, MEMBERS_EXAMPLE, is_pool, with_members
from mibench.data.people import folder_of

# An override starts where a key follows a space. So a path or a list may hold spaces without being quoted.
_BEFORE_A_KEY = re.compile(r"""(?<!\s)(?=\s+["']?(?:\+{0,2}[A-Za-z_][\w.]*=|~[A-Za-z_][\w.]*(?:=|\s|$)))""")
_OF_THE_RUN = {*catalog.GROUPS, "trainer", "scheduler", "callbacks", "metrics", "mlflow"} - {"dataset"}
_LONGEST_NAME = 40


def with_pool_written_out(config: Config, within: Composed, sources: Sources, job_number: int | None) -> Config:
    """Replace each of `dataset.members` by its section. A `${...}` in a member's file is looked up `within` the run."""
    if not is_pool(config.dataset) or (given := config.dataset.settings.get("members")) is None:
        return config
    members: list[tuple[str | None, str, Component]] = []
    for number, (name, member) in enumerate(_listed(given), 1):
        try:
            choice, overrides, settings = _parts_of(member)
            section = (
                settings if choice is None else _composed(choice, overrides, within, sources, job_number) | settings
            )
            component = Component.parse(section, "member's").without(MEMBER_NAME)
            if is_pool(component):
                raise InputError("A pool cannot be a member of a pool. List its members here instead.")
            check_ranges(component, "dataset")
        except InputError as error:
            raise InputError(f"In member {number} of the pool ({member!r}): {error}") from error
        members.append((section.get(MEMBER_NAME, name), choice or component.class_name.lower(), component))
        if "dataset.url" in map(key_of, overrides) and component.settings.get("root"):
            ignored = f"dataset.url of member {number} is ignored: dataset.root is read, and nothing is downloaded."
            config = replace(config, ignored=(*config.ignored, ignored))
    named = dict(zip(_names(members), (component for *_, component in members), strict=True))
    return replace(config, dataset=with_members(config.dataset, named))


def _listed(given: Any) -> list[tuple[str | None, Any]]:
    """Return each member with its name, which it has if the members are given as a mapping."""
    if not given or not isinstance(given, str | list | dict):
        raise InputError(f"dataset.members must be a list of datasets, as in {MEMBERS_EXAMPLE}.")
    if isinstance(given, dict):
        return list(given.items())
    return [(None, member) for member in ([given] if isinstance(given, str) else given)]


def _parts_of(member: Any) -> tuple[str | None, list[str], Section]:
    """Return a member's choice of dataset, its overrides, and the settings that it gives as a mapping."""
    if isinstance(member, dict):
        if TARGET in member:
            return None, [], member
        settings = {str(key).removeprefix("dataset."): value for key, value in member.items()}
        if isinstance(choice := settings.pop("dataset", None), str | dict):
            choice, overrides, own = _parts_of(choice)
            return choice, overrides, own | settings
    if not isinstance(member, str) or not member.strip():
        raise InputError(f"Write a dataset's name and then its overrides, as in {MEMBERS_EXAMPLE}.")
    choice, *words = _words(member)
    if "=" in (choice := choice.removeprefix("dataset=")):
        raise InputError("It must start with a dataset's name, such as eegmmi or recordings.")
    return choice, list(map(_as_override, words)), {}


def _words(text: str) -> list[str]:
    """Split a member's text into its name and its overrides. Unlike a shell, this keeps a path's backslashes."""
    words: list[str] = []
    for piece in _BEFORE_A_KEY.split(text.strip()):
        opening = re.match(r"""\s*(?:[^=\s"']+=)?(["'])""", words[-1]) if words else None
        if opening and not words[-1][opening.end() :].endswith(opening[1]):
            words[-1] += piece
        else:
            words.append(piece)
    return [_unquoted(word.strip()) for word in words]


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'" else text


def _as_override(word: str) -> str:
    """Return one of a member's overrides as Hydra reads it, with `dataset.` before its key."""
    key, (head, equals, value) = key_of(word), word.partition("=")
    if key.partition(".")[0] in _OF_THE_RUN:
        raise InputError(f"{key} belongs to the whole run, and a member takes only dataset.* keys. Move it out.")
    key = f"dataset.{key.removeprefix('dataset.')}"
    head = "++" + key if key == f"dataset.{MEMBER_NAME}" else head[: len(head) - len(head.lstrip("+~"))] + key
    value = _unquoted(value).replace("\\ ", " ")
    with suppress(InputError):
        parse(head + equals + value)
        return head + equals + value
    return f"{head}={quoted(value)}"  # It is text with characters that Hydra's grammar refuses, as a pattern is.


def _composed(choice: str, overrides: list[str], within: Composed, sources: Sources, job_number: int | None) -> Section:
    folders = (folder for folder in sources.users_folders if (folder / "dataset" / f"{choice}.yaml").is_file())
    own_sources = replace(sources, folder=next(folders, sources.folder), file=None)
    texts = [f"dataset={quoted(choice)}", *overrides]
    section = {"dataset": compose_overrides(list(map(parse, texts)), own_sources).sections.get("dataset") or {}}
    return interpolate(section, replace(within, sections=within.sections | section), job_number)["dataset"]


def _names(members: list[tuple[str | None, str, Component]]) -> list[str]:
    """Return a different name for each member, from the name that it was given, its choice and its dataset."""
    given = [str(name) for name, *_ in members if name is not None]
    _check_names(given)
    options = [[] if name is not None else _possible_names(choice, one) for name, choice, one in members]
    names: list[str] = []
    for (name, *_), own in zip(members, options, strict=True):
        if name is not None:
            names.append(str(name))
            continue
        of_others = {text for other in options if other is not own for text in other}
        numbered = (f"{own[0][: _LONGEST_NAME - 4]}_{number}" for number in range(2, len(members) + 2))
        candidates = [*(text for text in own if text not in of_others), own[0], *numbered]
        names.append(next(text for text in candidates if text not in (*names, *given)))
    return names


def _check_names(names: list[str]) -> None:
    for name in names:
        if name != _as_name(name):
            raise InputError(
                f"'{name}' cannot name a member of a pool. Use up to {_LONGEST_NAME} letters, digits, _ and -, and not "
                f"digits alone, as in {_as_name(name)}."
            )
        if names.count(name) > 1:
            raise InputError(f"Two members of the pool are named {name}. Change the {MEMBER_NAME} of one.")


def _possible_names(choice: str, dataset: Component) -> list[str]:
    """Return a member's usual name, and then longer ones that may tell it from another member of that name."""
    settings, name, parent = dataset.settings, choice.rpartition("/")[2], ""
    if choice == "recordings" and (root := settings.get("root")):
        # The path is read as it was written, since a link's own name is the one that the user knows.
        path = PureWindowsPath(str(root))
        path = PureWindowsPath(str(folder_of(dataset))) if path.name in ("", "..", "~") else path
        name, parent = path.name, path.parent.name
    elif choice == "moabb":
        name = str(settings.get("name") or name)
    elif choice == "eegmmi" and settings.get("executed"):
        name += "_executed"
    task = settings.get("task")
    longer = [isinstance(task, str) and f"{name}_{task}", parent and f"{parent}_{name}"]
    return [_as_name(text) for text in (name, *longer) if text]


def _as_name(text: str) -> str:
    """Return a name that needs no quotes in an override, and cannot be taken for a number or a range of members."""
    name = re.sub(r"[^A-Za-z0-9_-]+", "_", text)[:_LONGEST_NAME].strip("_-")
    return name if re.search("[A-Za-z]", name) else f"data_{name}"[:_LONGEST_NAME].strip("_")
