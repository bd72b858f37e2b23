"""Downloads that are checked, retried and never left half-written."""

import hashlib
import http.client
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from mibench.core import progress
from mibench.core.errors import InputError
from mibench.core.files import atomic_path
from mibench.core.hashing import file_digest

_ATTEMPTS = 3
_FIRST_PAUSE_SECONDS = 0.5
_TIMEOUT_SECONDS = 30
_MOST_BYTES = 2**30


class _BadTransfer(Exception):
    pass


@dataclass(frozen=True)
class Download:
    urls: Sequence[str]  # mirrors of one file, tried in order
    path: Path
    sha256: str | None = None
    # For a file with no published checksum: raises InputError if the bytes are not what they should be.
    check: Callable[[Path], None] | None = None

    def is_present(self) -> bool:
        return self.path.is_file() and (self.sha256 is None or file_digest(self.path) == self.sha256)


def fetch(downloads: Sequence[Download], *, name: str, offline_advice: str) -> None:
    """Download the files that are absent or corrupt."""
    missing = [download for download in downloads if not download.is_present()]
    for index, download in enumerate(missing):

        def report(fraction: float, index: int = index, file: str = download.path.name) -> None:
            progress.status(f"Downloading {name}: {file}", index + fraction, len(missing))

        failure = _fetch_one(download, report)
        if failure:
            raise InputError(f"Could not download {download.path.name} of {name} ({failure}).\n{offline_advice}")


def _fetch_one(download: Download, report: Callable[[float], None]) -> str | None:
    """Return None on success, else why each mirror failed."""
    failures: dict[str, str] = {}
    urls = list(download.urls)
    for attempt in range(_ATTEMPTS):
        if attempt and urls:
            time.sleep(_FIRST_PAUSE_SECONDS * 2 ** (attempt - 1))
        for url in list(urls):
            try:
                _transfer(url, download, report)
                return None
            except _BadTransfer as error:
                failures[url] = str(error)
                cause = error.__cause__
                if isinstance(cause, urllib.error.HTTPError) and cause.code in (401, 403, 404, 410):
                    urls.remove(url)
    return "; ".join(f"{url}: {why}" for url, why in failures.items())


def _transfer(url: str, download: Download, report: Callable[[float], None]) -> None:
    if not url.startswith(("http://", "https://")):
        raise InputError(f"The download address {url} must start with https:// or http://.")
    hasher, received = hashlib.sha256(), 0
    report(0)
    with atomic_path(download.path) as partial:
        with partial.open("wb") as file:
            for block, size in _blocks(url):
                received += len(block)
                if received > _MOST_BYTES:
                    raise _BadTransfer("the file is larger than 1 GiB")
                file.write(block)
                hasher.update(block)
                report(received / size if size else 0)
        if download.sha256 and hasher.hexdigest() != download.sha256:
            raise _BadTransfer("its SHA-256 is not the published one")
        if download.check:
            try:
                download.check(partial)
            except InputError as error:
                raise _BadTransfer(str(error)) from error


def _blocks(url: str) -> Iterator[tuple[bytes, int]]:
    """Yield the body with its announced size. Network faults are kept apart from faults of the disk."""
    try:
        request = urllib.request.Request(url, headers={"User-Agent": "mibench"})
        with urllib.request.urlopen(request, timeout=_TIMEOUT_SECONDS) as response:
            size, received = response.length or 0, 0
            while block := response.read(1 << 18):
                received += len(block)
                yield block, size
    except (OSError, http.client.HTTPException) as error:
        raise _BadTransfer(str(getattr(error, "reason", error))) from error
    if received < size:
        raise _BadTransfer("the connection closed early")
