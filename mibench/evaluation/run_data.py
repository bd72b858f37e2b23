"""Identifies the recordings that a stored run has read, and those that it was tested on."""

from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import Self

from mibench.core.components import Component
from mibench.core.hashing import digest
from mibench.data.members import members_of, split_subject
from mibench.evaluation.stored import StoredRun

# These dataset settings give the location of the recordings, or choose among them and their channels.
_CHOOSING_KEYS = ("root", "url", "subjects", "sessions", "runs", "channels", "eog")


@dataclass(frozen=True)
class RunData:
    """The SHA-256 of a run's files. A dataset without files, such as a simulated one, has a hash of its settings."""

    read: frozenset[str]
    tested: frozenset[str]  # It is empty if the run does not say which of its files it was tested on.
    name: str  # The name of the dataset that it was tested on.
    member: str = ""  # If it was tested on one member of a pool, that member's name.

    @classmethod
    def of(cls, run: StoredRun) -> Self:
        result, dataset = run.result, run.config.dataset
        files, tested = set(result.data.files.values()), set(result.tested_files)
        if not (members := members_of(dataset)):
            read = files or {_settings_hash(dataset)}
            return cls(frozenset(read), frozenset(tested), dataset_name(dataset, result.data.dataset or "data"))
        with_files = {name.partition("/")[0] for name in result.data.files}
        hashes = {name: _settings_hash(member) for name, member in members.items() if name not in with_files}
        names = list(dict.fromkeys(split_subject(subject)[0] for subject in result.subjects))
        tested |= {hashes[name] for name in names if name in hashes}
        member = names[0] if len(names) == 1 else ""
        return cls(frozenset({*files, *hashes.values()}), frozenset(tested), "+".join(names), member)

    def own_ids(self, subjects: list[str]) -> list[str]:
        """Return the test subjects' ids as they would be in a run on their dataset alone."""
        return [subject.removeprefix(f"{self.member}:") for subject in subjects] if self.member else subjects

    def may_share_test_trials(self, other: Self) -> bool:
        """Return whether each run has read the files that the other was tested on, whatever else it was trained on."""
        if not self.tested and not other.tested:
            return self.read <= other.read or other.read <= self.read
        return self.tested <= other.read and other.tested <= self.read

    def shares_tested_files(self, other: Self) -> bool:
        return bool((self.tested or self.read) & (other.tested or other.read))


def _settings_hash(dataset: Component) -> str:
    return digest(dataset.without(*_CHOOSING_KEYS).section())


def dataset_name(dataset: Component, choice: str) -> str:
    """Return the name under which a dataset was chosen. For `dataset=recordings`, return the name of the folder."""
    if choice == "recordings":
        # A Windows path is split at both kinds of slash, so this works for a run from any system.
        return PureWindowsPath(str(dataset.settings.get("root") or "")).name or choice
    return str(dataset.settings.get("name") or choice)
