"""Finding the sidecar files with a recording's events, channels and rate, beside it or in BIDS's parent folders."""

import json
import re
import time
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from mibench.core.errors import InputError
from mibench.data.readers.contents import Contents, event_name, set_aside_by_unit
from mibench.data.readers.guards import reading
from mibench.data.readers.tables.text_encoding import read_text
from mibench.data.readers.tables.text_table import read_table

EVENT_WORDS = ("events", "markers", "stimulations")
ANNOTATION_WORDS = ("annot", "annotations")
_TABLE_SUFFIXES = (".tsv", ".csv", ".txt")
_EVENT_ENDINGS = [
    f"{separator}{word}{suffix}" for word in EVENT_WORDS for separator in "_-." for suffix in _TABLE_SUFFIXES
]
_ANNOTATION_ENDINGS = [
    f"{separator}{word}{suffix}"
    for word in ANNOTATION_WORDS
    for separator in "_-"
    for suffix in (".fif", *_TABLE_SUFFIXES)
]
_ENTITY = re.compile(r"(?<![^_])([a-z]+)-([^_.]+)")
_BIDS_DEPTH = 4  # the folders of the dataset, the subject, the session and the data type
_MTIME_RESOLUTION_NANOSECONDS = 2 * 10**9  # the resolution of modification times on FAT, the coarsest file system
_KINDS = {"EEG": "eeg", "EOG": "eog", "HEOG": "eog", "VEOG": "eog", "TRIG": "trigger"}


@dataclass(frozen=True)
class Sidecars:
    """The sidecar files of one recording."""

    events: Path | None  # These replace the recording's own events.
    annotations: Path | None  # These are saved by MNE, and are added to the recording's own events.
    channels: Path | None
    settings: list[Path]  # These are BIDS's `eeg.json` files, with the most specific first.

    @property
    def paths(self) -> list[Path]:
        return [path for path in (self.events, self.annotations, self.channels, *self.settings) if path]


def stem_of(path: Path) -> str:
    """Return a file's name without its extension, and without `_eeg`, `_raw` or `_epo` before that."""
    return re.sub(r"(_eeg|[_-]raw|[_-]epo)?\.\w+(\.gz)?$", "", path.name, flags=re.IGNORECASE)


def entities(name: str) -> dict[str, str]:
    """Return the BIDS entities of a file name. A run loses its leading zeros, so that run 01 equals run 1."""
    return {key: value.lstrip("0") if key == "run" else value for key, value in _ENTITY.findall(name)}


@lru_cache(maxsize=32)
def _names_in(folder: Path, cache_key: int) -> dict[str, Path]:
    """Return a folder's files by their lower-case names. `cache_key` only invalidates the cached listing."""
    return {path.name.lower(): path for path in folder.iterdir()}


def _listing_key(folder: Path) -> int:
    """Return the key under which a folder's listing is cached, which is normally its modification time.

    That time is too coarse to show a second change soon after the first, so a folder that has just changed gets the
    current time as its key and is listed again.
    """
    modified, now = folder.stat().st_mtime_ns, time.time_ns()
    return now if 0 <= now - modified < _MTIME_RESOLUTION_NANOSECONDS else modified


@lru_cache(maxsize=32)
def _bids_files(folder: Path, cache_key: int, ending: str) -> dict[str | None, list[tuple[Path, dict[str, str]]]]:
    """Return the files whose names consist of BIDS entities and `ending`, with their entities, grouped by subject."""
    found = defaultdict(list)
    for name, path in _names_in(folder, cache_key).items():
        if name.endswith(ending) and len(keys := entities(path.name)) == name.count("_"):
            found[keys.get("sub")].append((path, keys))
    return dict(found)


def _beside(path: Path, endings: list[str]) -> Path | None:
    """Return the file in the same folder that has the recording's name and one of `endings`, in any case, or None."""
    names = _names_in(path.parent, _listing_key(path.parent))
    for name in (stem + ending for stem in (path.stem, stem_of(path)) for ending in endings):
        if name.lower() in names:
            found = path.with_name(name) if path.with_name(name).is_file() else names[name.lower()]
            if found != path:
                return found
    return None


def _inherited(path: Path, ending: str) -> list[Path]:
    """Return the files that apply to a recording by BIDS's inheritance principle, nearest first.

    They are in its folder or above it, and have no entity that the recording lacks.
    """
    if "sub" not in (own_entities := entities(path.name)):
        return []
    folders = list(path.absolute().parents[:_BIDS_DEPTH])
    root_level = next(
        (at for at, folder in enumerate(folders) if (folder / "dataset_description.json").is_file()), None
    )
    found: list[Path] = []
    for folder in folders[: (root_level or 0) + 1]:
        files = _bids_files(folder, _listing_key(folder), ending)
        n_entities = {
            other: len(keys)
            for other, keys in (*files.get(own_entities["sub"], []), *files.get(None, []))
            if keys.items() <= own_entities.items() and (keys or root_level is not None)
        }
        ranked = sorted(n_entities, key=n_entities.__getitem__, reverse=True)
        if len(ranked) > 1 and n_entities[ranked[0]] == n_entities[ranked[1]] and ending.endswith(".tsv") and not found:
            raise InputError(f"{ranked[0].name} and {ranked[1].name} both apply to {path.name}. Keep one of them.")
        found += ranked
    return found


def find(path: Path) -> Sidecars:
    def nearest(endings: list[str], bids_ending: str) -> Path | None:
        return _beside(path, endings) or next(iter(_inherited(path, bids_ending)), None)

    own_settings = _beside(path, ["_eeg.json"])
    return Sidecars(
        events=nearest(_EVENT_ENDINGS, "events.tsv"),
        annotations=_beside(path, _ANNOTATION_ENDINGS),
        channels=nearest(["_channels.tsv"], "channels.tsv"),
        settings=_inherited(path, "eeg.json") or ([own_settings] if own_settings else []),
    )


def stated_rate(paths: list[Path]) -> float | None:
    """Return the first `SamplingFrequency` in these JSON files, or None."""
    for path in paths:
        with reading(path, "JSON"):
            settings = json.loads(read_text(path)[0])
        rate = settings.get("SamplingFrequency") if isinstance(settings, dict) else None
        if isinstance(rate, int | float) and rate > 0:
            return float(rate)
    return None


def apply_channels(contents: Contents, path: Path) -> None:
    """Apply a BIDS `channels.tsv` to `contents`: the channels' types, and which channels are marked as bad."""
    table = read_table(path, is_header=lambda cells: "name" in map(str.lower, cells))
    columns = {name.lower(): column for name, column in zip(table.header or [], table.columns, strict=False)}
    if "name" not in columns:
        raise InputError(f"{path.name} has no column called name. Give it the columns name, type and status.")
    rows = {name.strip().casefold(): row for row, name in enumerate(contents.names)}
    units, unknown_names = [""] * len(contents.names), []
    for line, name in enumerate(map(event_name, columns["name"])):
        cells = {column_name: event_name(column[line]) for column_name, column in columns.items()}
        if (row := rows.get(name.casefold())) is None:
            unknown_names.append(name)
            continue
        if (kind := unicodedata.normalize("NFKC", cells.get("type", "")).upper().rstrip(".")) not in ("EEG", "", "NAN"):
            contents.kinds[row] = _KINDS.get(kind, "other")
        if cells.get("status", "").lower() == "bad":
            contents.marked_bad.append(contents.names[row])
        units[row] = cells.get("units", "")
    set_aside_by_unit(contents, units)
    if unknown_names:
        contents.notes.append(
            f"its table of channels lists channels that were not recorded: {', '.join(unknown_names[:8])}."
        )
