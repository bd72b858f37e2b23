"""The versioned JSON files that describe mibench's output folders. They are read and written as typed objects."""

import functools
import json
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TypeVar

import msgspec
import numpy as np
from msgspec import inspect

from mibench.core.errors import InputError
from mibench.core.files import write_json

FORMAT_VERSION = 1
COMPLETE = "complete"
MANIFEST, STATE = "model.json", "state.npz"  # The files of a saved model.
Typed = TypeVar("Typed")
# A record's field of this name has no key of its own in a file. It holds the numbers that no field declares.
_OTHERS = "others"
_type_info: Callable[[type], inspect.Type] = functools.cache(inspect.type_info)


def timestamp() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def read_versioned(path: Path) -> dict[str, Any]:
    """Read one of mibench's JSON files as plain data. A newer format than this version knows is refused."""
    try:
        content = json.loads(path.read_bytes())
        version = int(content["format_version"])
    except FileNotFoundError as error:
        raise InputError(f"{path.parent} has no {path.name}. Give a folder that mibench wrote.") from error
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged or was not written by mibench ({error!r}).") from error
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}; this mibench reads up to {FORMAT_VERSION}. Upgrade mibench."
        )
    return content


def read_complete(path: Path, noun: str) -> dict[str, Any]:
    """Like `read_versioned`, but also refuse unfinished work. `noun` names it in the message, such as "run"."""
    content = read_versioned(path)
    if (status := content.get("status")) != COMPLETE:
        raise InputError(f"The {noun} in {path.parent} is not complete ({status}). Repeat its command to finish it.")
    return content


def as_record(kind: type[Typed], content: dict[str, Any], path: Path) -> Typed:
    """Convert `content`, which was read from `path`, to the type `kind`. Keys that `kind` lacks are ignored."""
    try:
        return msgspec.convert(_with_others_gathered(content, _type_info(kind)), kind)
    except msgspec.ValidationError as error:
        raise InputError(f"{path} is not as mibench wrote it ({error}). Restore it, or repeat its command.") from error


def as_content(record: msgspec.Struct) -> dict[str, Any]:
    """Return a record as the plain data that its file holds. This is the inverse of `as_record`."""
    return _with_others_spread(msgspec.to_builtins(record, enc_hook=np.generic.item), _type_info(type(record)))


def write_record(path: Path, record: msgspec.Struct) -> None:
    write_json(path, as_content(record))


def _with_others_gathered(content: Any, kind: inspect.Type) -> Any:
    def gather(mapping: dict[str, Any], declared: set[str]) -> dict[str, Any]:
        numbers = {key: value for key, value in mapping.items() if isinstance(value, int | float | None)}
        return mapping | {_OTHERS: {key: value for key, value in numbers.items() if key not in declared}}

    return _changed(content, kind, gather)


def _with_others_spread(content: Any, kind: inspect.Type) -> Any:
    def spread(mapping: dict[str, Any], declared: set[str]) -> dict[str, Any]:
        return {key: value for key, value in mapping.items() if key != _OTHERS} | mapping.get(_OTHERS, {})

    return _changed(content, kind, spread)


def _changed(content: Any, kind: inspect.Type, change: Callable[[dict[str, Any], set[str]], Any]) -> Any:
    """Apply `change` to each part of `content` that stands for a record with `others`, and to its declared keys."""
    if isinstance(kind, inspect.UnionType):
        return _changed(content, kind.types[0], change)
    if isinstance(kind, inspect.ListType) and isinstance(content, list):
        return [_changed(item, kind.item_type, change) for item in content]
    if isinstance(kind, inspect.DictType) and isinstance(content, dict):
        return {key: _changed(value, kind.value_type, change) for key, value in content.items()}
    if not (isinstance(kind, inspect.StructType) and isinstance(content, dict)):
        return content
    kinds = {field.name: field.type for field in kind.fields}
    content = {key: _changed(value, kinds[key], change) if key in kinds else value for key, value in content.items()}
    return change(content, set(kinds)) if _OTHERS in kinds else content
