"""`provenance.json`: which of the user's files a folder holds in `code/`, their git commit, and the packages used."""

import hashlib
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from msgspec import Struct

from mibench.core.errors import InputError, one_line
from mibench.core.records import as_record, read_versioned
from mibench.core.stored_code import module_name

PROVENANCE, REQUIREMENTS, CODE = "provenance.json", "requirements.txt", "code"
_OUTSIDE_THE_FOLDER = re.compile(r"^/|[\\:\0]|(^|/)\.*(/|$)")


@dataclass(frozen=True)
class UsersFile:
    """A module or a YAML file, as it was when it was read."""

    name: str  # Its path from a folder on Python's or Hydra's search path, with forward slashes.
    path: Path
    content: bytes = field(repr=False)

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


class GitState(Struct):
    commit: str
    files: list[str]  # The stored files that came from this repository.
    uncommitted: list[str]  # Those of them that the commit lacks, or has with other content.


class Provenance(Struct, kw_only=True):
    format_version: int
    files: dict[str, str]  # The SHA-256 of each file in `code/`.
    git: list[GitState]
    versions: dict[str, str]  # Those of mibench, of Python, and of each distribution in `requirements.txt`.
    mibench_sha256: str  # A hash of mibench's own code and main libraries, since checkouts share a version number.
    not_stored: list[str]  # What else a rerun needs.
    overrides: list[str] = []  # Those that took effect in a run. A sweep's job is named after them.
    was_searched: bool = False  # Whether a sweeper such as Optuna proposed a sweep's jobs.

    @classmethod
    def read(cls, folder: Path) -> Self | None:
        """Return a folder's record, or None if it has none, as those of earlier releases have not."""
        if not (path := folder / PROVENANCE).is_file():
            return None
        record = as_record(cls, read_versioned(path), path)
        for name in filter(_OUTSIDE_THE_FOLDER.search, record.files):
            raise InputError(f"{path} names '{one_line(name)}', which is not a file within {CODE}/. Restore it.")
        return record

    @property
    def modules(self) -> dict[str, str]:
        """The file of each stored module, by the module's name."""
        return {module_name(name): name for name in self.files if name.endswith(".py")}

    def matches(self, name: str, content: bytes) -> bool:
        """Return whether the stored file had this content. The ends of its lines may have been converted since."""
        unix = content.replace(b"\r\n", b"\n")
        forms = (content, unix, unix.replace(b"\n", b"\r\n"))
        return any(hashlib.sha256(form).hexdigest() == self.files.get(name) for form in forms)


def folder_with_provenance(path: Path) -> Path | None:
    """Return the nearest folder, from `path` upwards, that has this record, and not another program's of that name."""
    # `Path.is_file` would raise for a folder that may not be entered.
    holds = (one for one in (path, *path.parents) if os.path.isfile(one / PROVENANCE))  # noqa: PTH113
    return next((one for one in holds if b'"mibench_sha256"' in (one / PROVENANCE).read_bytes()), None)
