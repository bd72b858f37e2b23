"""The cache of costly stages, keyed by content. Resuming and cheap sweeps both rest on it."""

import contextlib
import copy
import os
import re
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from operator import itemgetter
from pathlib import Path
from typing import Any, Self

from cachetools import LRUCache
from filelock import FileLock

from mibench.core import archive
from mibench.core.directories import cache_dir
from mibench.core.errors import InputError
from mibench.core.files import PARTIAL_SUFFIX

DEFAULT_LIMIT = "20GB"
_ABANDONED_AFTER_SECONDS = 24 * 3600
_UNITS = {"": 1, "K": 10**3, "M": 10**6, "G": 10**9, "T": 10**12}
_RECENT_BYTES = 2**26
_recent: LRUCache[tuple[Path, str], tuple[Any, int]] = LRUCache(_RECENT_BYTES, getsizeof=itemgetter(1))
_recent_lock = threading.Lock()


@dataclass(frozen=True)
class CacheEntry:
    stage: str
    paths: list[Path]
    size: int
    last_used: float


@dataclass(frozen=True)
class Cache:
    """With a `renewal`, an entry counts only once it has been computed again under that name."""

    root: Path
    renewal: str = ""

    @classmethod
    def default(cls, renewal: str = "") -> Self:
        return cls(cache_dir() / "stages-v1", renewal)

    def _renewal_mark(self, stage: str, key: str) -> Path:
        return self.path("locks", key, f".{stage}.{self.renewal}")

    def path(self, stage: str, key: str, suffix: str = ".npz") -> Path:
        return self.root / stage / f"{key}{suffix}"

    def get(self, stage: str, key: str) -> Any | None:
        """The stored value, or None if it is absent or damaged."""
        path = self.path(stage, key)
        if self.renewal and not self._renewal_mark(stage, key).exists():
            return None
        try:
            value = archive.load(path)
        except (FileNotFoundError, NotADirectoryError, archive.DamagedArchive):
            return None
        with contextlib.suppress(OSError):  # pruning goes by this time, but a read-only cache still serves
            os.utime(path)
        return value

    def fetch(self, stage: str, key: str, compute: Callable[[], Any], is_sound: Callable[[Any], bool] = bool) -> Any:
        """The stored value, computed first if need be. Processes that ask at once compute it once."""
        value = self.get(stage, key)
        if value is not None and is_sound(value):
            return value
        lock = self.path("locks", key, ".lock")
        lock.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(lock):
            value = self.get(stage, key)
            if value is None or not is_sound(value):
                value = compute()
                archive.save(self.path(stage, key), value)
                if self.renewal:
                    self._renewal_mark(stage, key).touch()
        return value

    def fetch_shared(self, stage: str, key: str, compute: Callable[[], Any]) -> Any:
        """`fetch`, for a stage that every job of a sweep asks for. A process keeps the latest few in memory."""
        path = self.path(stage, key)
        with _recent_lock:
            kept = _recent.get((path, self.renewal))
        if kept and path.exists():
            return copy.deepcopy(kept[0])
        value = self.fetch(stage, key, compute)
        with _recent_lock, contextlib.suppress(FileNotFoundError):
            if (size := path.stat().st_size) <= _RECENT_BYTES:
                _recent[path, self.renewal] = copy.deepcopy(value), size
        return value

    def entries(self) -> list[CacheEntry]:
        """Everything stored, least recently used first."""
        found: dict[tuple[str, str], list[tuple[Path, os.stat_result]]] = {}
        for path in self.root.glob("*/*"):
            if path.parent.name != "locks":
                name = path.name if path.suffix == PARTIAL_SUFFIX else path.stem
                with contextlib.suppress(FileNotFoundError):
                    found.setdefault((path.parent.name, name), []).append((path, path.stat()))
        entries = [
            CacheEntry(
                stage, [p for p, _ in files], sum(s.st_size for _, s in files), max(s.st_mtime for _, s in files)
            )
            for (stage, _), files in found.items()
            if files
        ]
        return sorted(entries, key=lambda entry: entry.last_used)

    def prune(self, limit: int) -> int:
        """Delete the least recently used entries until `limit` bytes remain; return the bytes freed."""
        entries = self.entries()
        total, freed = sum(entry.size for entry in entries), 0
        long_ago = time.time() - _ABANDONED_AFTER_SECONDS
        for entry in entries:
            # A recent partial file belongs to a writer that may still be at work.
            is_partial = entry.paths[0].suffix == PARTIAL_SUFFIX
            if entry.last_used < long_ago if is_partial else total - freed > limit:
                for path in entry.paths:
                    path.unlink(missing_ok=True)
                freed += entry.size
        for lock in self.root.glob("locks/*"):
            with contextlib.suppress(OSError):
                if lock.stat().st_mtime < long_ago:
                    lock.unlink()
        return freed


def parse_size(text: str, name: str) -> int:
    match = re.fullmatch(r"(\d+(?:\.\d+)?)\s*([KMGT]?)B?", text.strip().upper())
    if not match:
        raise InputError(f"{name} is '{text}', which is not a size. Write it like 500MB or 20GB.")
    return int(float(match[1]) * _UNITS[match[2]])


def size_limit() -> int:
    return parse_size(os.environ.get("MIBENCH_CACHE_LIMIT") or DEFAULT_LIMIT, "MIBENCH_CACHE_LIMIT")
