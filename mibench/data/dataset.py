"""The contract of a dataset, and the selection of subjects."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from mibench.core.errors import InputError
from mibench.data.electrodes.names import pick_channels
from mibench.data.recording import Doubt, Recording

IdSelection = int | str | Sequence[int | str] | None
_MOST_IDS_IN_A_RANGE = 100_000
_SAMPLES_BESIDE = {".vhdr": ".eeg", ".set": ".fdt"}
_SAMPLES_INSIDE = "signal1.bin"  # of an .mff folder


class NoClasses(InputError):
    """A dataset cannot name its classes, because the user has not said which events they are."""


@dataclass(frozen=True)
class Inventory:
    """What a dataset will read, found without reading any signal."""

    files: dict[str, Path] = field(default_factory=dict)  # by a name that does not depend on the root
    notes: tuple[str, ...] = ()  # shown to the user and kept in the result
    version: str = ""  # stands for whatever decides the signals besides the settings and the files
    held: dict[str, str] = field(default_factory=dict)  # the hashes of recordings that are in memory, by name

    def signal_file(self, source: str) -> str | None:
        """The name of the file with a recording's samples. Headers alone may be equal for two recordings."""
        name = next((one for one in (source, f"{source}/{_SAMPLES_INSIDE}") if one in self.files), None)
        name = name or next((one for one, path in self.files.items() if path.name == source), None)
        if name and (suffix := _SAMPLES_BESIDE.get(Path(name).suffix.lower())):
            return next(
                (other for other in self.files if other.lower() == Path(name).with_suffix(suffix).as_posix().lower()),
                name,
            )
        return name


@dataclass(frozen=True)
class Remarks:
    """What a dataset has to say of its recordings as a whole, once they are read."""

    notes: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    one_person: str | None = None  # a `dataset.pattern`, if its subjects are likelier one person's sessions


@dataclass(kw_only=True)
class Dataset(ABC):
    """A source of recordings. Its fields are the keys of its YAML file.

    The trials are cached under the dataset's settings and the hashes of `inventory().files`, so that
    list must hold every file that `recordings` reads. A repeated run calls only `inventory`, which
    should therefore be quick and import nothing heavy.
    """

    subjects: IdSelection = None
    channels: Sequence[str] | None = None  # applied by the caller; None keeps those of `layout`

    @abstractmethod
    def inventory(self) -> Inventory:
        """Find the files, downloading them if need be."""

    @abstractmethod
    def recordings(self) -> Iterator[Recording]:
        """Yield the chosen subjects' recordings one at a time, with their cues labelled."""

    @abstractmethod
    def class_names(self) -> tuple[str, ...]:
        """The classes, in the order of the probability columns."""

    def trial_seconds(self) -> float:
        """How long after the cue a trial ends, in a continuous recording, if `tmax` is not set."""
        return 4.0

    def layout(self) -> tuple[float, tuple[str, ...]] | None:
        """The rate and channels that all recordings are brought to. None takes the first one's."""
        return None

    def remarks(self) -> Remarks:
        return Remarks()


@dataclass(frozen=True)
class Outline:
    """The trials that a dataset offers, before any preprocessing."""

    sfreq: float
    all_channels: tuple[str, ...]
    ch_names: tuple[str, ...]  # those that `dataset.channels` keeps, in its order
    span: tuple[float, float]  # seconds from the cue
    is_epoched: bool

    @classmethod
    def of(cls, dataset: Dataset, first: Recording) -> Self:
        """The outline from the dataset's own layout if it has one, else from its first recording."""
        sfreq, names = dataset.layout() or (first.sfreq, first.ch_names)
        chosen = names
        if dataset.channels is not None:
            picks = pick_channels(dataset.channels, names, key="dataset.channels", source="The dataset")
            chosen = tuple(names[pick] for pick in picks)
        span = (first.tmin, first.tmin + first.seconds) if first.is_epoched else (0.0, dataset.trial_seconds())
        return cls(sfreq, names, chosen, span, first.is_epoched)


def clean_id(value: object) -> str:
    """Spell a subject, session or run one way: 7, "07" and "007" are all "7"."""
    text = str(value).strip()
    return str(int(text)) if text.isdecimal() else text


def natural_key(text: str) -> list[tuple[int, int | str]]:
    """A sort key that puts "2" before "10"."""
    return [(0, int(part)) if part.isdecimal() else (1, part) for part in re.split(r"(\d+)", text) if part]


def parse_ids(selection: IdSelection, key: str = "dataset.subjects") -> list[str] | None:
    """Expand `3`, `1-20` or `[1,2,5-8,anna]` into sorted, distinct ids. None stays None."""
    if selection is None:
        return None
    items = [selection] if isinstance(selection, int | float | str) else list(selection)
    ids: set[str] = set()
    for part in (part.strip() for item in items for part in str(item).split(",")):
        if span := re.fullmatch(r"(\d+)\s*-\s*(\d+)", part):
            first, last = int(span[1]), int(span[2])
            if not 0 <= last - first < _MOST_IDS_IN_A_RANGE:
                raise InputError(f"{key}: the range {part} is empty or too long. Write it like 1-20.")
            ids.update(map(str, range(first, last + 1)))
        elif part:
            ids.add(clean_id(part))
    if not ids:
        raise InputError(f"{key} is empty. Write it like 1-20 or [1,2,5].")
    return sorted(ids, key=natural_key)


def existing_root(root: str | Path) -> Path:
    path = Path(str(root)).expanduser()
    if not path.exists():
        raise InputError(f"dataset.root={root} does not exist. Give the path of your recordings.")
    return path
