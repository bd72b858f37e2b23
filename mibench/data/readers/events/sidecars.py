"""Finds the files beside a recording, or above it in BIDS, that hold its events, its channels and its rate."""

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
_EVENT_ENDINGS = [f"{gap}{word}{suffix}" for word in EVENT_WORDS for gap in "_-." for suffix in _TABLE_SUFFIXES]
_ANNOTATION_ENDINGS = [
    f"{gap}{word}{suffix}" for word in ANNOTATION_WORDS for gap in "_-" for suffix in (".fif", *_TABLE_SUFFIXES)
]
_ENTITY = re.compile(r"(?<![^_])([a-z]+)-([^_.]+)")
_BIDS_DEPTH = 4  # the dataset, a subject, a session and a kind of data
_COARSEST_NANOSECONDS = 2 * 10**9  # FAT's
_KINDS = {"EEG": "eeg", "EOG": "eog", "HEOG": "eog", "VEOG": "eog", "TRIG": "trigger"}


@dataclass(frozen=True)
class Sidecars:
    events: Path | None  # take the place of the file's own
    annotations: Path | None  # as MNE saves them; they are added to the file's own
    channels: Path | None
    settings: list[Path]  # the one that counts most comes first

    @property
    def paths(self) -> list[Path]:
        return [path for path in (self.events, self.annotations, self.channels, *self.settings) if path]


def stem_of(path: Path) -> str:
    return re.sub(r"(_eeg|[_-]raw|[_-]epo)?\.\w+(\.gz)?$", "", path.name, flags=re.IGNORECASE)


def entities(name: str) -> dict[str, str]:
    """A BIDS name's keys and values. Run 01 is run 1."""
    return {key: value.lstrip("0") if key == "run" else value for key, value in _ENTITY.findall(name)}


@lru_cache(maxsize=32)
def _names_in(folder: Path, edited: int) -> dict[str, Path]:
    return {path.name.lower(): path for path in folder.iterdir()}


def _edited(folder: Path) -> int:
    """What a listing is remembered under. A folder's time of change is coarse, so a fresh one does not count."""
    edited, now = folder.stat().st_mtime_ns, time.time_ns()
    return now if 0 <= now - edited < _COARSEST_NANOSECONDS else edited


@lru_cache(maxsize=32)
def _bids_files(folder: Path, edited: int, ending: str) -> dict[str | None, list[tuple[Path, dict[str, str]]]]:
    """Those with this ending and nothing but keys before it, by their subject, each with its keys."""
    found = defaultdict(list)
    for name, path in _names_in(folder, edited).items():
        if name.endswith(ending) and len(keys := entities(path.name)) == name.count("_"):
            found[keys.get("sub")].append((path, keys))
    return dict(found)


def _beside(path: Path, endings: list[str]) -> Path | None:
    names = _names_in(path.parent, _edited(path.parent))
    for name in (stem + ending for stem in (path.stem, stem_of(path)) for ending in endings):
        if name.lower() in names:
            found = path.with_name(name) if path.with_name(name).is_file() else names[name.lower()]
            if found != path:
                return found
    return None


def _inherited(path: Path, ending: str) -> list[Path]:
    """The files that apply by BIDS's inheritance: at its level or above, with no key that it lacks. Nearest first."""
    if "sub" not in (own := entities(path.name)):
        return []
    folders = list(path.absolute().parents[:_BIDS_DEPTH])
    top = next((at for at, folder in enumerate(folders) if (folder / "dataset_description.json").is_file()), None)
    found: list[Path] = []
    for folder in folders[: (top or 0) + 1]:
        files = _bids_files(folder, _edited(folder), ending)
        level = {
            other: len(keys)
            for other, keys in (*files.get(own["sub"], []), *files.get(None, []))
            if keys.items() <= own.items() and (keys or top is not None)
        }
        ranked = sorted(level, key=level.__getitem__, reverse=True)
        if len(ranked) > 1 and level[ranked[0]] == level[ranked[1]] and ending.endswith(".tsv") and not found:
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
    for path in paths:
        with reading(path, "JSON"):
            settings = json.loads(read_text(path)[0])
        rate = settings.get("SamplingFrequency") if isinstance(settings, dict) else None
        if isinstance(rate, int | float) and rate > 0:
            return float(rate)
    return None


def apply_channels(contents: Contents, path: Path) -> None:
    table = read_table(path, is_header=lambda cells: "name" in map(str.lower, cells))
    columns = {name.lower(): column for name, column in zip(table.header or [], table.columns, strict=False)}
    if "name" not in columns:
        raise InputError(f"{path.name} has no column called name. Give it the columns name, type and status.")
    rows = {name.strip().casefold(): row for row, name in enumerate(contents.names)}
    units, strangers = [""] * len(contents.names), []
    for line, name in enumerate(map(event_name, columns["name"])):
        cells = {title: event_name(column[line]) for title, column in columns.items()}
        if (row := rows.get(name.casefold())) is None:
            strangers.append(name)
            continue
        if (kind := unicodedata.normalize("NFKC", cells.get("type", "")).upper().rstrip(".")) not in ("EEG", "", "NAN"):
            contents.kinds[row] = _KINDS.get(kind, "other")
        if cells.get("status", "").lower() == "bad":
            contents.marked_bad.append(contents.names[row])
        units[row] = cells.get("units", "")
    set_aside_by_unit(contents, units)
    if strangers:
        contents.notes.append(f"its table of channels names some that it lacks: {', '.join(strangers[:8])}.")
