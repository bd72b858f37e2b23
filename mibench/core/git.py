"""Asks git which commit a file belongs to, and whether it has changed since.

The repository may be somebody else's, and its configuration can name programs, such as hooks and filters.
`git status` and `git diff` would start them. So git only lists the commit, and the contents are compared here.
"""

import hashlib
import os
import shutil
import subprocess
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

_TIMEOUT_SECONDS = 20
_SUFFIXES = (".py", ".yaml")
# A partial clone would fetch what it lacks, through a program that its configuration names.
_NO_FETCHING = {"GIT_ALLOW_PROTOCOL": "none", "GIT_NO_LAZY_FETCH": "1"}
_OTHER_REPOSITORY = ("GIT_DIR", "GIT_WORK_TREE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY")


def _git(root: Path, *arguments: str) -> bytes | None:
    """Return git's output, or None if git is not installed or refuses."""
    program = shutil.which("git")
    if not (program and Path(program).is_absolute()):  # Windows also looks in the working folder.
        return None
    environment = {name: value for name, value in os.environ.items() if name not in _OTHER_REPOSITORY} | _NO_FETCHING
    command = [program, "-C", str(root), "-c", "core.fsmonitor=false", *arguments]
    with suppress(OSError, subprocess.SubprocessError):
        return subprocess.run(
            command, check=True, input=b"", capture_output=True, env=environment, timeout=_TIMEOUT_SECONDS
        ).stdout
    return None


def repository_of(path: Path) -> Path | None:
    """Return the top folder of the working tree that holds a file."""
    return next((folder for folder in path.resolve().parents if os.path.exists(folder / ".git")), None)  # noqa: PTH110


@dataclass(frozen=True)
class Commit:
    id: str
    blobs: dict[Path, str]  # Git's hash of each module and YAML file in the commit.

    @classmethod
    def checked_out(cls, root: Path) -> Self | None:
        """Return the working tree's commit, or None if it has none yet or git cannot tell."""
        head = (_git(root, "rev-parse", "--verify", "HEAD") or b"").decode().strip()
        if not head or (listed := _git(root, "ls-tree", "-r", "-z", "--full-tree", head)) is None:
            return None
        entries = (os.fsdecode(entry).partition("\t") for entry in listed.split(b"\0"))
        return cls(head, {root / name: facts.split()[2] for facts, _, name in entries if name.endswith(_SUFFIXES)})

    def holds(self, path: Path, content: bytes) -> bool:
        """Return whether the commit has this content at this path. On Windows, git changes the ends of lines."""
        algorithm = "sha1" if len(self.id) == 40 else "sha256"
        forms = (b"blob %d\0%b" % (len(form), form) for form in (content, content.replace(b"\r\n", b"\n")))
        hashes = [hashlib.new(algorithm, form, usedforsecurity=False).hexdigest() for form in forms]
        return self.blobs.get(path.resolve()) in hashes
