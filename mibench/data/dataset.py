"""The base class of datasets, and the parsing of subject, session and run ids."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mibench.core.directories import with_home
from mibench.core.errors import InputError
from mibench.core.ranges import is_number
from mibench.data.electrodes.names import pick_channels
from mibench.data.recording import Doubt, Recording

IdSelection = int | str | Sequence[int | str] | None
_MOST_IDS_IN_A_RANGE = 100_000
_DATA_SUFFIX_OF_HEADER = {".vhdr": ".eeg", ".set": ".fdt"}
_MFF_DATA_FILE = "signal1.bin"


class NoClasses(InputError):
    """Raised when a dataset has no classes, because the user has not said which events are the cues."""


@dataclass(frozen=True)
class Inventory:
    """The files that a dataset will read. They are found without reading any signals."""

    files: dict[str, Path] = field(default_factory=dict)  # The keys are names that do not depend on the root.
    notes: tuple[str, ...] = ()  # These are shown to the user and stored in the result.
    version: str = ""  # Identifies anything besides the settings and the files that affects the signals.
    in_memory_hashes: dict[str, str] = field(default_factory=dict)  # The hashes of in-memory recordings, by name.

    def signal_file(self, source: str) -> str | None:
        """Return the name of the file that holds a recording's samples, or None if it is not listed.

        For BrainVision and EEGLAB this is the data file, because two recordings may have identical headers.
        """
        name = next((one for one in (source, f"{source}/{_MFF_DATA_FILE}") if one in self.files), None)
        name = name or next((one for one, path in self.files.items() if path.name == source), None)
        if name and (suffix := _DATA_SUFFIX_OF_HEADER.get(Path(name).suffix.lower())):
            return next(
                (other for other in self.files if other.lower() == Path(name).with_suffix(suffix).as_posix().lower()),
                name,
            )
        return name


@dataclass(frozen=True)
class Remarks:
    """Notes and doubts that concern all of a dataset's recordings, and are known only after reading them."""

    notes: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    # If the apparent subjects are more likely one person's recordings, this `dataset.pattern` reads them as such.
    one_person_pattern: str | None = None


@dataclass(kw_only=True)
class Dataset(ABC):
    """A source of recordings. Its fields are the keys of its YAML file.

    The trials are cached under the dataset's settings and the hashes of `inventory().files`, so that list must hold
    every file that `recordings` reads. A repeated run calls only `inventory`, which should therefore be quick and
    import nothing heavy.
    """

    subjects: IdSelection = None
    # The caller selects these channels. None keeps all those of `rate_and_channels`.
    channels: Sequence[str] | None = None

    @abstractmethod
    def inventory(self) -> Inventory:
        """Find the files, downloading them if need be."""

    @abstractmethod
    def recordings(self) -> Iterator[Recording]:
        """Yield the chosen subjects' recordings one at a time, with their cues labelled."""

    @abstractmethod
    def class_names(self) -> tuple[str, ...]:
        """Return the class names, in the order of the probability columns."""

    def trial_seconds(self) -> float:
        """Return the default `tmax` for continuous recordings: the seconds from the cue to the end of the trial."""
        return 4.0

    def rate_and_channels(self) -> tuple[float, tuple[str, ...]] | None:
        """Return the sampling rate and channels that all recordings are converted to.

        None means that those of the first recording are used.
        """
        return None

    def declared_outline(self) -> "Outline | None":
        """Return the whole outline, for a dataset whose first recording does not stand for the others."""
        return None

    def has_simulated_signals(self) -> bool:
        return False

    def remarks(self) -> Remarks:
        return Remarks()

    def exclude_override(self, names: Sequence[str]) -> str:
        """Return the words that say how to leave out these files, for an error message."""
        return "dataset.subjects"

    def subjects_of_files(self, files: Mapping[str, str]) -> dict[str, str]:
        """Return whose recording each file is, also if the settings do not select it. Unknown files are left out.

        `files` has each file's name by its SHA-256, and the result has its subject by the same key.
        """
        return {}


@dataclass(frozen=True)
class Outline:
    """The sampling rate, channels and time span of a dataset's trials, before any preprocessing."""

    sfreq: float
    all_channels: tuple[str, ...]
    ch_names: tuple[str, ...]  # The channels that `dataset.channels` selects, in its order.
    span: tuple[float, float]  # The start and end of a trial, in seconds from the cue.
    is_epoched: bool
    trial_end: float = math.inf  # As in `Recording`.

    @classmethod
    def of(cls, dataset: Dataset, first: Recording) -> "Outline":
        """Build the outline from the rate and channels that the dataset declares, or else from its first recording."""
        if declared := dataset.declared_outline():
            return declared
        sfreq, names = dataset.rate_and_channels() or (first.sfreq, first.ch_names)
        chosen = names
        if dataset.channels is not None:
            picks = pick_channels(dataset.channels, names, key="dataset.channels", source="The dataset")
            chosen = tuple(names[pick] for pick in picks)
        span = (first.tmin, first.tmin + first.seconds) if first.is_epoched else (0.0, dataset.trial_seconds())
        return cls(sfreq, names, chosen, span, first.is_epoched, first.trial_end)


def clean_id(value: object) -> str:
    """Normalise a subject, session or run id, so that 7, "07" and "007" all become "7"."""
    text = str(value).strip()
    return str(int(text)) if text.isdecimal() else text


def natural_key(text: str) -> list[tuple[int, int | str]]:
    """Return a sort key that puts "2" before "10"."""
    return [(0, int(part)) if part.isdecimal() else (1, part) for part in re.split(r"(\d+)", text) if part]


def parse_ids(selection: IdSelection, key: str = "dataset.subjects") -> list[str] | None:
    """Expand `3`, `1-20`, `[1,2,5-8,anna]` or a pool's `eegmmi:1-20` into sorted, distinct ids. None stays None."""
    if selection is None:
        return None
    items = [selection] if isinstance(selection, int | float | str) else list(selection)
    ids: set[str] = set()
    for part in (part.strip() for item in items for part in str(item).split(",")):
        if span := re.fullmatch(r"([\w-]*[A-Za-z][\w-]*:|)(\d+)(?:\s*-\s*(\d+))?", part):
            first, last = int(span[2]), int(span[3] or span[2])
            if not 0 <= last - first < _MOST_IDS_IN_A_RANGE:
                raise InputError(f"{key}: the range {part} is empty or too long. Write it like 1-20.")
            ids.update(f"{span[1]}{number}" for number in range(first, last + 1))
        elif part:
            ids.add(part)
    if not ids:
        raise InputError(f"{key} is empty. Write it like 1-20 or [1,2,5].")
    return sorted(ids, key=natural_key)


def check_epoch_start(value: float | None, example: float) -> None:
    if value is not None and not (is_number(value) and abs(value) < 3600):
        raise InputError(f"dataset.epoch_start={value} must be seconds from the cue, such as {example}.")


def existing_root(root: str | Path) -> Path:
    path = with_home(str(root))
    if not path.exists():
        raise InputError(f"dataset.root={root} does not exist. Give the path of your recordings.")
    return path
