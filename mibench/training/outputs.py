"""Where a training writes: the files of its callbacks and loggers, and its progress. torch is not imported here."""

import json
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from mibench.core.files import atomic_path

Files = dict[str, np.ndarray]  # The bytes of each file, by its relative path.


@dataclass(frozen=True)
class Outputs:
    """The places for the output of one fit, which may train several networks.

    The files are also collected in `files`, and are cached with the fit. So a run has them even if the fit came from
    the cache, or from a node that cannot reach the run's folder.
    """

    folder: Path | None = None  # With None, the files are written to a temporary folder.
    name: str = ""  # The fit's subfolder in a folder that the user has named, such as a logger's `save_dir`.
    part: str = ""  # The subfolder of one network within the fit, such as "member2/refit".
    progress_file: Path | None = None  # It gets a line of JSON at the start, after each epoch and at the end.
    files: Files = field(default_factory=dict)

    def within(self, part: str) -> Self:
        return replace(self, part=Path(self.part, part).as_posix())

    @contextmanager
    def working_folder(self) -> Iterator[Path]:
        """Yield the folder in which this network's callbacks and loggers write. It may not exist yet."""
        if self.folder:
            yield self.folder / self.part
        else:
            with tempfile.TemporaryDirectory(prefix="mibench-", ignore_cleanup_errors=True) as temporary:
                yield Path(temporary)

    def collect(self, files: Files) -> None:
        self.files.update({Path(self.part, name).as_posix(): content for name, content in files.items()})

    def report(self, **values: Any) -> None:
        if self.progress_file:
            # A full disk must not end a training for the sake of a progress display.
            with suppress(OSError), self.progress_file.open("a", encoding="utf-8") as file:
                file.write(json.dumps(values | {"part": self.part, "time": time.time()}) + "\n")


def read_files(folder: Path) -> Files:
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path.relative_to(folder).as_posix(): np.frombuffer(path.read_bytes(), np.uint8) for path in paths}


def write_files(folder: Path, files: Files) -> None:
    """Write those of the files that are not in the folder yet."""
    for name, content in files.items():
        if not (folder / name).exists():
            with atomic_path(folder / name) as partial:
                partial.write_bytes(content.tobytes())
