"""Stores nested dicts and lists of JSON values and arrays in one `.npz` file. No pickle is written or read."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from mibench.core.files import atomic_path

_ARRAY = "__array__"


class DamagedArchive(Exception):
    """The file cannot be read as an archive that `save` wrote."""


def save(path: Path, tree: Any) -> None:
    """Write `tree` atomically as JSON text, in which each array is replaced by the name that it is stored under."""
    arrays: dict[str, Any] = {}

    def encode(value: object) -> object:
        if isinstance(value, np.generic):
            return value.item()
        if not isinstance(value, np.ndarray) or value.dtype.hasobject:
            raise TypeError(f"cannot store a {type(value).__name__} without pickle")
        name = f"array{len(arrays)}"
        arrays[name] = value
        return {_ARRAY: name}

    text = json.dumps(tree, default=encode)
    with atomic_path(path) as partial, partial.open("wb") as file:
        np.savez(file, tree=np.frombuffer(text.encode(), dtype=np.uint8), **arrays)


def load(path: Path) -> Any:
    """Read what `save` wrote. The zip format's checksums catch damaged bytes."""
    with path.open("rb") as file:
        try:
            with np.lib.npyio.NpzFile(file, allow_pickle=False) as arrays:
                return json.loads(
                    arrays["tree"].tobytes(), object_hook=lambda node: arrays[node[_ARRAY]] if _ARRAY in node else node
                )
        except Exception as error:  # A damaged zip directory or array header can raise nearly anything.
            raise DamagedArchive(f"{path.name}: {error}") from error
