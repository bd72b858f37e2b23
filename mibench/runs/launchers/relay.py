"""Passes MLflow entries from a launcher's jobs to the process that started the sweep, through a shared folder.

So a cluster's nodes need no access to the MLflow store.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import msgspec

from mibench.core.files import atomic_path
from mibench.tracking.entry import Entry

_POLL_SECONDS = 1


def write_entry(folder: Path, entry: Entry) -> None:
    with suppress(OSError), atomic_path(folder / f"{entry.id}.json") as partial:
        partial.write_bytes(msgspec.json.encode(entry))


@contextmanager
def relaying(folder: Path, send: Callable[[Entry], None]) -> Iterator[None]:
    """Call `send` with each new entry in `folder` while the block runs."""
    is_over, read = threading.Event(), dict[Path, int]()

    def follow() -> None:
        while not is_over.wait(_POLL_SECONDS):
            for path in folder.glob("[!.]*.json"):
                with suppress(OSError, msgspec.DecodeError):
                    if read.get(path) != (written := path.stat().st_mtime_ns):
                        send(msgspec.json.decode(path.read_bytes(), type=Entry))
                        read[path] = written

    (thread := threading.Thread(target=follow, daemon=True)).start()
    try:
        yield
    finally:
        is_over.set()
        thread.join()
