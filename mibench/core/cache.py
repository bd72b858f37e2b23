"""The disk cache of costly stages, keyed by a hash of their inputs. It lets runs resume and sweeps share work."""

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
    """The files that are stored under one key, with their total size in bytes."""

    stage: str
    paths: list[Path]
    size: int
    last_used: float


@dataclass(frozen=True)
class Cache:
    """A folder of stored values, each under the name of a stage, such as "trials" or "fold", and a key.

    `renewal` implements `fresh=true`. It is a token that all processes of one command share. If it is set, a stored
    value is ignored until one of them has computed it again.
    """

    root: Path
    renewal: str = ""

    @classmethod
    def default(cls, renewal: str = "") -> Self:
        return cls(cache_dir() / "stages-v1", renewal)

    def _renewal_mark(self, stage: str, key: str) -> Path:
        """Return the path of the empty file that marks a value as computed under this `renewal`."""
        return self.path("locks", key, f".{stage}.{self.renewal}")

    def path(self, stage: str, key: str, suffix: str = ".npz") -> Path:
        return self.root / stage / f"{key}{suffix}"

    def get(self, stage: str, key: str) -> Any | None:
        """Return the stored value, or None if it is absent or damaged."""
        path = self.path(stage, key)
        if self.renewal and not self._renewal_mark(stage, key).exists():
            return None
        try:
            value = archive.load(path)
        except (FileNotFoundError, NotADirectoryError, archive.DamagedArchive):
            return None
        # Pruning goes by the modification time. A read-only cache cannot update it, but must still be usable.
        with contextlib.suppress(OSError):
            os.utime(path)
        return value

    def fetch(self, stage: str, key: str, compute: Callable[[], Any], is_valid: Callable[[Any], bool] = bool) -> Any:
        """Return the stored value. If there is none, or if it fails `is_valid`, compute and store it first.

        If several processes ask for the same key at once, one computes the value while the others wait.
        """
        value = self.get(stage, key)
        if value is not None and is_valid(value):
            return value
        lock = self.path("locks", key, ".lock")
        lock.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(lock):
            value = self.get(stage, key)
            if value is None or not is_valid(value):
                value = compute()
                archive.save(self.path(stage, key), value)
                if self.renewal:
                    self._renewal_mark(stage, key).touch()
        return value

    def fetch_shared(self, stage: str, key: str, compute: Callable[[], Any]) -> Any:
        """Like `fetch`, but also keep the latest values in memory, for a stage that every job of a sweep asks for."""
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
        """Return all entries, with the least recently used first."""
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
        """Delete the least recently used entries until `limit` bytes remain, and return the bytes freed."""
        entries = self.entries()
        total, freed = sum(entry.size for entry in entries), 0
        abandoned_before = time.time() - _ABANDONED_AFTER_SECONDS
        for entry in entries:
            # A recent partial file is kept, because a process may still be writing it.
            is_partial = entry.paths[0].suffix == PARTIAL_SUFFIX
            if entry.last_used < abandoned_before if is_partial else total - freed > limit:
                for path in entry.paths:
                    path.unlink(missing_ok=True)
                freed += entry.size
        for lock in self.root.glob("locks/*"):
            with contextlib.suppress(OSError):
                if lock.stat().st_mtime < abandoned_before:
                    lock.unlink()
        return freed


def parse_size(text: str, name: str) -> int:
    """Return the bytes in a size such as "20GB". `name` is the setting that the error message names."""
    match = re.fullmatch(r"(\d+(?:\.\d+)?)\s*([KMGT]?)B?", text.strip().upper())
    if not match:
        raise InputError(f"{name} is '{text}', which is not a size. Write it like 500MB or 20GB.")
    return int(float(match[1]) * _UNITS[match[2]])


def size_limit() -> int:
    """Return the number of bytes to which the cache is pruned."""
    return parse_size(os.environ.get("MIBENCH_CACHE_LIMIT") or DEFAULT_LIMIT, "MIBENCH_CACHE_LIMIT")
