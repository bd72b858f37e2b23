"""Turns a configuration section with a `_target_` into the object that it describes."""

from __future__ import annotations

import inspect
import pydoc
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from mibench.core.errors import InputError, listing, suggest
from mibench.core.hashing import file_digest

Section = dict[str, Any]
TARGET = "_target_"


def is_builtin(target: str) -> bool:
    return target.startswith("mibench.")


def locate(target: str) -> Any:
    try:
        found = pydoc.locate(target)
    except pydoc.ErrorDuringImport as error:
        raise InputError(f"_target_ {target} could not be imported: {error.value!r}") from error
    if not callable(found):
        raise InputError(
            f"_target_ {target} was not found. Name a class as module.Class, and keep the module in the "
            "working folder, in the --config-dir folder or on PYTHONPATH."
        )
    return found


def accepts(target: str, argument: str) -> bool:
    return argument in inspect.signature(locate(target)).parameters


def build(section: Mapping[str, Any], **extra: Any) -> Any:
    """Call the section's `_target_` with its other keys and `extra`."""
    if TARGET not in section:
        raise InputError(f"The section with the keys {listing(section)} needs a _target_ that names its class.")
    target = section[TARGET]
    factory = locate(target)
    if not is_builtin(target):
        return _build_foreign(section, extra)
    known = inspect.signature(factory).parameters
    settings = {key: value for key, value in section.items() if key != TARGET}
    for key in settings.keys() - known.keys():
        raise InputError(f"{factory.__name__} has no setting '{key}'.{suggest(key, known)} It has: {listing(known)}.")
    return factory(**settings, **extra)


def _build_foreign(section: Mapping[str, Any], extra: Mapping[str, Any]) -> Any:
    from hydra.errors import InstantiationException
    from hydra.utils import instantiate

    try:
        return instantiate(dict(section), _convert_="all", **extra)
    except InstantiationException as error:
        raise InputError(f"{section[TARGET]} could not be built: {error.__cause__ or error}") from error


def targets_in(tree: Any) -> Iterator[str]:
    if isinstance(tree, Mapping):
        if TARGET in tree:
            yield str(tree[TARGET])
        tree = list(tree.values())
    if isinstance(tree, list):
        for item in tree:
            yield from targets_in(item)


def foreign_code_version(tree: Any) -> dict[str, str]:
    """Hashes of the files that define the user's own targets, so that editing one misses the cache."""
    versions = {}
    for target in targets_in(tree):
        if not is_builtin(target) and not target.startswith("torch."):  # torch's version is in every key already
            file = getattr(sys.modules.get(getattr(locate(target), "__module__", "")), "__file__", None)
            versions[target] = file_digest(Path(file)) if file else ""
    return versions
