"""Identifies the recordings that a stored run has read, and those that it was tested on."""

from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import Self

from mibench.core.components import Component
from mibench.core.hashing import digest
from mibench.evaluation.stored import StoredRun

# These dataset settings give the location of the recordings, or choose among them and their channels.
_CHOOSING_KEYS = ("root", "url", "subjects", "sessions", "runs", "channels", "eog")


@dataclass(frozen=True)
class RunData:
    """The SHA-256 of a run's files. A dataset without files, such as a simulated one, has a hash of its settings."""

    read: frozenset[str]
    tested: frozenset[str]  # It is empty if the run does not say which of its files it was tested on.
    name: str  # The name of the dataset that it was tested on.

    @classmethod
    def of(cls, run: StoredRun) -> Self:
        data, dataset = run.result.data, run.config.dataset
        read = frozenset(data.files.values()) or frozenset([digest(dataset.without(*_CHOOSING_KEYS).section())])
        return cls(read, frozenset(run.result.tested_files), _name_of(dataset, data.dataset or "data"))

    def may_share_test_trials(self, other: Self) -> bool:
        """Return whether each run has read the files that the other was tested on, whatever else it was trained on."""
        if not self.tested and not other.tested:
            return self.read <= other.read or other.read <= self.read
        return self.tested <= other.read and other.tested <= self.read

    def shares_tested_files(self, other: Self) -> bool:
        return bool((self.tested or self.read) & (other.tested or other.read))


def _name_of(dataset: Component, choice: str) -> str:
    """Return the name under which a dataset was chosen. For `dataset=recordings`, return the name of the folder."""
    if choice == "recordings":
        # A Windows path is split at both kinds of slash, so this works for a run from any system.
        return PureWindowsPath(str(dataset.settings.get("root") or "")).name or choice
    return str(dataset.settings.get("name") or choice)
