"""Recordings that are passed in from Python. They go through the same checks as a user's files."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.core.hashing import digest
from mibench.data.dataset import Inventory, clean_id
from mibench.data.folders.file_search import FileSearch, FoundFile
from mibench.data.paths.ids import PathIds
from mibench.data.paths.subject_review import SubjectReview
from mibench.data.readers.contents import Contents, Hints
from mibench.data.readers.formats import Format, check_hints
from mibench.data.readers.python_objects import NamedContents, read_objects
from mibench.data.recordings import Recordings

_FILE_KEYS = ("root", "reader", "pattern", "exclude", "task")
_MNE = Format("MNE's objects", (), lambda path, hints: [])
_ARRAYS = Format("arrays", (), lambda path, hints: [], used_hints=("sfreq", "signals", "axes"))


@dataclass(frozen=True)
class _InMemoryFile(FoundFile):
    """One in-memory recording, with the interface of a file."""

    contents: Contents

    def read(self, hints: Hints) -> list[Contents]:
        found = copy.deepcopy(self.contents)  # Cleaning modifies it, and a large dataset is read twice.
        check_hints(found, self.name, self.format, hints)
        return [found]


class _NoFileSearch(FileSearch):
    """Replaces the file search for in-memory data, which has no paths to exclude or to check."""

    def exclude_override(self, names: Sequence[str]) -> str:
        return f"a data= that lacks {listing(names)}"

    def review(self, paths: Mapping[str, PathIds], *, are_trials: bool) -> SubjectReview | None:
        return None


@dataclass(kw_only=True)
class InMemory(Recordings):
    """`dataset=recordings`, read from the `data=` argument of a function instead of from `dataset.root`."""

    data: Any = field(repr=False)

    def __post_init__(self) -> None:
        if stray := next((key for key in _FILE_KEYS if getattr(self, key) is not None), None):
            raise InputError(f"dataset.{stray} chooses files, and data= takes their place. Leave one of them out.")
        super().__post_init__()
        self._search = _NoFileSearch()

    def inventory(self) -> Inventory:
        hashes = {one.name: _digest_of(one.contents) for one in self._objects}
        note = "The signals came from Python, as data=, and are not stored here."
        return Inventory(notes=(note,), version=digest(list(hashes)), in_memory_hashes=hashes)

    @cached_property
    def _objects(self) -> list[NamedContents]:
        return read_objects(self.data, self._reader.hints)

    @cached_property
    def _found(self) -> tuple[list[FoundFile], list[str]]:
        found: list[FoundFile] = []
        for name, contents, is_mne in self._objects:
            ids = PathIds({role: clean_id(value) for role, value in contents.ids.items()})
            found.append(_InMemoryFile(Path(name), name, _MNE if is_mne else _ARRAYS, [], ids, None, False, contents))
        return found, []


def _digest_of(contents: Contents) -> str:
    arrays = {key: value for key, value in vars(contents).items() if isinstance(value, np.ndarray)}
    return digest(*arrays.values(), {key: value for key, value in vars(contents).items() if key not in arrays})
