"""SHA-256 digests of settings, arrays and files, from which the cache keys are made."""

import hashlib
import json
from pathlib import Path

import numpy as np


def digest(*parts: object) -> str:
    """Hash arrays and JSON values. Anything else raises `TypeError`, because its `repr` could omit a setting."""
    hasher = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            hasher.update(f"{part.dtype.str}{part.shape}".encode())
            hasher.update(np.ascontiguousarray(part).reshape(-1).view(np.uint8).data)
        else:
            hasher.update(_sorted_json(part).encode())
        hasher.update(b"\0")
    return hasher.hexdigest()


def _sorted_json(value: object) -> str:
    try:
        return json.dumps(value, sort_keys=True)
    except TypeError:
        # Keys of mixed types, as in {feet:[771],773:[773]}, can be sorted only after JSON has turned them into text.
        return json.dumps(json.loads(json.dumps(value)), sort_keys=True)


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
