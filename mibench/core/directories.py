"""The folders in which downloads and cached results are stored."""

import os
from pathlib import Path

import platformdirs


def cache_dir() -> Path:
    chosen = os.environ.get("MIBENCH_CACHE")
    return Path(chosen).expanduser().absolute() if chosen else platformdirs.user_cache_path("mibench")


def downloads_dir() -> Path:
    return cache_dir() / "downloads"
