"""Downloads that are checked, retried and never left half-written."""

import hashlib
import http.client
import ssl
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import certifi

from mibench.core import progress
from mibench.core.errors import InputError
from mibench.core.files import atomic_path
from mibench.core.hashing import file_digest

_ATTEMPTS = 3
_FIRST_PAUSE_SECONDS = 0.5
_TIMEOUT_SECONDS = 30
_MOST_BYTES = 2**30
_UNTRUSTED_ADVICE = (
    "The server answered, but its certificate is not trusted. Check this machine's date. If your network inspects "
    "HTTPS, set SSL_CERT_FILE to the file with its root certificate. Or give a local copy as dataset.root."
)


class _BadTransfer(Exception):
    """A download failed because of the network, the server or the content received."""

    @property
    def is_untrusted(self) -> bool:
        return isinstance(getattr(self.__cause__, "reason", None), ssl.SSLCertVerificationError)

    @property
    def is_permanent(self) -> bool:
        cause = self.__cause__
        return self.is_untrusted or (isinstance(cause, urllib.error.HTTPError) and cause.code in (401, 403, 404, 410))


@dataclass(frozen=True)
class Download:
    urls: Sequence[str]  # The mirrors of one file, which are tried in order.
    path: Path
    sha256: str | None = None
    # This checks a file that has no published checksum. It raises `InputError` if the content is wrong.
    check: Callable[[Path], None] | None = None

    def is_present(self) -> bool:
        return self.path.is_file() and (self.sha256 is None or file_digest(self.path) == self.sha256)


def fetch(downloads: Sequence[Download], *, name: str, offline_advice: str) -> None:
    """Download the files that are absent or corrupt."""
    missing = [download for download in downloads if not download.is_present()]
    for index, download in enumerate(missing):

        def report(fraction: float, index: int = index, file: str = download.path.name) -> None:
            progress.status(f"Downloading {name}: {file}", index + fraction, len(missing))

        if failures := _fetch_one(download, report):
            causes = "; ".join(f"{url}: {error}" for url, error in failures.items())
            advice = _UNTRUSTED_ADVICE if any(error.is_untrusted for error in failures.values()) else offline_advice
            raise InputError(f"Could not download {download.path.name} of {name} ({causes}).\n{advice}")


def _fetch_one(download: Download, report: Callable[[float], None]) -> dict[str, _BadTransfer]:
    """Try each mirror, with retries. Return the error of each mirror, or an empty dict if one succeeded."""
    failures: dict[str, _BadTransfer] = {}
    urls = list(download.urls)
    for attempt in range(_ATTEMPTS):
        if attempt and urls:
            time.sleep(_FIRST_PAUSE_SECONDS * 2 ** (attempt - 1))
        for url in list(urls):
            try:
                _transfer(url, download, report)
                return {}
            except _BadTransfer as error:
                failures[url] = error
                if error.is_permanent:
                    urls.remove(url)
    return failures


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


def _ssl_context() -> ssl.SSLContext:
    """Return a context that trusts both the system's certificate authorities and certifi's.

    The system's may include an institute's own. certifi's are needed because Python on macOS may have none.
    """
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    return context


def _blocks(url: str) -> Iterator[tuple[bytes, int]]:
    """Yield the response body in blocks, each with the total size that the server announced.

    Network errors are caught here, so that they are not confused with the caller's errors in writing to disk.
    """
    try:
        request = urllib.request.Request(url, headers={"User-Agent": "mibench"})
        with urllib.request.urlopen(request, timeout=_TIMEOUT_SECONDS, context=_ssl_context()) as response:
            size, received = response.length or 0, 0
            while block := response.read(1 << 18):
                received += len(block)
                yield block, size
    except (OSError, http.client.HTTPException) as error:
        raise _BadTransfer(str(getattr(error, "reason", error))) from error
    if received < size:
        raise _BadTransfer("the connection closed early")
