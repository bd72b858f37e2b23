"""The versioned JSON files that describe mibench's output folders. They are read and written as typed objects."""

import json
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TypeVar

import msgspec
import numpy as np

from mibench.core.errors import InputError
from mibench.core.files import write_json

FORMAT_VERSION = 1
COMPLETE = "complete"
MANIFEST, STATE = "model.json", "state.npz"  # The files of a saved model.
Typed = TypeVar("Typed")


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
        return msgspec.convert(content, kind)
    except msgspec.ValidationError as error:
        raise InputError(f"{path} is not as mibench wrote it ({error}). Restore it, or repeat its command.") from error


def write_record(path: Path, record: msgspec.Struct) -> None:
    write_json(path, msgspec.to_builtins(record, enc_hook=np.generic.item))
