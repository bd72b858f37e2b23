"""SHA-256 digests of settings, arrays and files: the keys of the cache."""

import hashlib
import json
from pathlib import Path

import numpy as np


def digest(*parts: object) -> str:
    """Hash arrays and JSON values. Anything else raises, because a `repr` can hide a setting."""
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
    except TypeError:  # keys such as those of {feet:[771],773:[773]} can be sorted only as the text that JSON makes
        return json.dumps(json.loads(json.dumps(value)), sort_keys=True)


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
