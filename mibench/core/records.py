"""The versioned JSON files that describe mibench's output folders. They are read and written as typed objects."""

import functools
import json
from collections.abc import Callable, Container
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
Content = dict[str, Any]
Change = Callable[[Content, Container[str]], Content]  # It is given a record's content and its declared keys.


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
        return msgspec.convert(_converter_of(kind, _gather_others)(content), kind)
    except msgspec.ValidationError as error:
        raise InputError(f"{path} is not as mibench wrote it ({error}). Restore it, or repeat its command.") from error


def as_content(record: msgspec.Struct) -> dict[str, Any]:
    """Return a record as the plain data that its file holds. This is the inverse of `as_record`."""
    return _converter_of(type(record), _spread_others)(msgspec.to_builtins(record, enc_hook=np.generic.item))


def write_record(path: Path, record: msgspec.Struct) -> None:
    write_json(path, as_content(record))


def _gather_others(mapping: Content, declared: Container[str]) -> Content:
    undeclared = (item for item in mapping.items() if item[0] not in declared)
    return mapping | {_OTHERS: {key: value for key, value in undeclared if isinstance(value, int | float | None)}}


def _spread_others(mapping: Content, declared: Container[str]) -> Content:
    return {key: value for key, value in mapping.items() if key != _OTHERS} | mapping.get(_OTHERS, {})


def _unchanged(content: Any) -> Any:
    return content


def _converter(kind: inspect.Type, change: Change) -> Callable[[Any], Any]:
    """Return a function that applies `change` to each part of the content that stands for a record with `others`.

    It does not enter the parts that hold no such record, which are most of a file.
    """
    if isinstance(kind, inspect.UnionType):
        return _converter(kind.types[0], change)
    if isinstance(kind, inspect.ListType) and (of_item := _converter(kind.item_type, change)) is not _unchanged:
        return lambda content: list(map(of_item, content)) if isinstance(content, list) else content
    if isinstance(kind, inspect.DictType) and (of_value := _converter(kind.value_type, change)) is not _unchanged:
        return lambda content: {k: of_value(v) for k, v in content.items()} if isinstance(content, dict) else content
    if not isinstance(kind, inspect.StructType):
        return _unchanged
    declared = {field.name: _converter(field.type, change) for field in kind.fields}
    inner = {name: convert for name, convert in declared.items() if convert is not _unchanged}

    def convert_record(content: Any) -> Any:
        if not isinstance(content, dict):
            return content
        content = content | {name: convert(content[name]) for name, convert in inner.items() if name in content}
        return change(content, declared) if _OTHERS in declared else content

    return convert_record if inner or _OTHERS in declared else _unchanged


_converter_of: Callable[[type, Change], Callable[[Any], Any]] = functools.cache(
    lambda kind, change: _converter(inspect.type_info(kind), change)
)
