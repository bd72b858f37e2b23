"""The user's home folder, and the folders in which downloads and cached results are stored."""

import os
from pathlib import Path

import platformdirs


def with_home(path: str | Path) -> Path:
    """Expand a leading `~` as a shell does, which leaves `~name` as it is if there is no such user."""
    return Path(os.path.expanduser(path))  # noqa: PTH111 (`Path.expanduser` raises a RuntimeError in that case.)


def cache_dir() -> Path:
    chosen = os.environ.get("MIBENCH_CACHE")
    return with_home(chosen).absolute() if chosen else platformdirs.user_cache_path("mibench")


def downloads_dir() -> Path:
    return cache_dir() / "downloads"
