"""Tables beside a recording, in BIDS or like it: its events, its channels and its rate."""

import json
import re
from functools import lru_cache
from pathlib import Path

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.data.readers.contents import Contents, Hints, Mark, event_name
from mibench.data.readers.decoding import read_text
from mibench.data.readers.table import Table, read_table, seconds_from_clock
from mibench.data.readers.timestamps import onsets_on_grid

_TABLE_SUFFIXES = (".tsv", ".csv", ".txt")
_ONSET = r"(onset|time|time ?stamps?|start( time)?|t|seconds?)( ?[(\[]?(?P<unit>s|secs?|seconds|ms)[)\]]?)?"
_SAMPLE = r"(onset )?(samples?|latency|pos|position)( index)?"
_NAME_COLUMNS = ("trial type", "label", "class", "event", "marker", "description", "condition", "type", "value", "code")
_KINDS = {"EEG": "eeg", "EOG": "eog", "HEOG": "eog", "VEOG": "eog", "TRIG": "trigger"}


def stem_of(path: Path) -> str:
    return re.sub(r"(_eeg|[_-]raw|[_-]epo)?\.\w+(\.gz)?$", "", path.name, flags=re.IGNORECASE)


@lru_cache(maxsize=8)
def _names_in(folder: Path, edited: int) -> dict[str, Path]:
    return {path.name.lower(): path for path in folder.iterdir()}


def _beside(path: Path, endings: list[str]) -> Path | None:
    names = _names_in(path.parent, path.parent.stat().st_mtime_ns)
    for stem in (path.stem, stem_of(path)):
        for ending in endings:
            found = path.with_name(stem + ending)
            found = found if found.is_file() else names.get(found.name.lower(), path)
            if found != path:
                return found
    return None


def find(path: Path) -> dict[str, Path]:
    """The sidecars of a recording, by what they hold."""
    endings = {
        "events": [
            f"{gap}{word}{suffix}" for word in ("events", "markers") for gap in "_-." for suffix in _TABLE_SUFFIXES
        ],
        "channels": ["_channels.tsv"],
        "settings": ["_eeg.json"],
    }
    found = {role: _beside(path, options) for role, options in endings.items()}
    # BIDS lets all the recordings of a task share one table at the root.
    if found["events"] is None and (task := re.search(r"_(task-[^_]+)", path.name)):
        roots = (folder for folder in path.absolute().parents[:4] if (folder / "dataset_description.json").is_file())
        found["events"] = next(filter(Path.is_file, (root / f"{task[1]}_events.tsv" for root in roots)), None)
    return {role: sidecar for role, sidecar in found.items() if sidecar}


def stated_rate(path: Path) -> float | None:
    settings = json.loads(read_text(path)[0])
    rate = settings.get("SamplingFrequency") if isinstance(settings, dict) else None
    return float(rate) if isinstance(rate, int | float) and rate > 0 else None


def apply_channels(contents: Contents, path: Path) -> None:
    table = read_table(path, first_row_is_header=True)
    columns = {name.lower(): column for name, column in zip(table.header or [], table.columns, strict=True)}
    for row, name in enumerate(map(event_name, columns.get("name", ()))):
        if name in contents.names:
            kind = str(columns["type"][row]).upper() if "type" in columns else "EEG"
            if kind not in ("EEG", "", "NAN"):
                contents.kinds[contents.names.index(name)] = _KINDS.get(kind, "other")
            if "status" in columns and str(columns["status"][row]).lower() == "bad":
                contents.marked_bad.append(name)


def apply_events(contents: Contents, path: Path, hints: Hints) -> None:
    """Put the table's events in place of the file's own, unless `dataset.events` names one of those."""
    table = read_table(path)
    if table.header is None:
        raise InputError(f"{path.name} has no header. Name its columns in the first row: onset (in seconds) and label.")
    names = [re.sub(r"[\s_]+", " ", name.lower()) for name in table.header]
    onsets, used = _onsets(table, names, contents)
    durations = np.zeros(len(onsets))
    if "duration" in names:
        durations = np.nan_to_num(table.numbers(names.index("duration")))
    others = [i for i, name in enumerate(names) if i != used and name != "duration" and not re.fullmatch(_SAMPLE, name)]
    others.sort(key=lambda index: _NAME_COLUMNS.index(names[index]) if names[index] in _NAME_COLUMNS else 99)
    if not others and len(onsets):
        raise InputError(f"{path.name} does not say what its events are. Add a column named label or trial_type.")
    sources = {}
    for index in others:
        marks = map(Mark, onsets.tolist(), map(event_name, table.columns[index]), durations.tolist())
        sources[table.header[index]] = [
            mark for mark in marks if mark.name not in ("", "nan") and np.isfinite(mark.onset)
        ]
    if untimed := int((~np.isfinite(onsets)).sum()):
        contents.notes.append(f"{untimed} row(s) of {path.name} have no onset and are left out.")
    wanted = (hints.events or "").casefold()
    if wanted in map(str.casefold, [*contents.events, *contents.names]) and wanted not in map(str.casefold, sources):
        return
    filled = [name for name, marks in sources.items() if marks]
    if not filled:
        contents.notes.append(f"{path.name} lists no events, so the file's own are used.")
        return
    contents.events = {filled[0]: sources.pop(filled[0])}
    contents.spare_events = sources
    contents.kinds = ["other" if kind == "trigger" else kind for kind in contents.kinds]
    contents.notes += table.notes


def _onsets(table: Table, names: list[str], contents: Contents) -> tuple[np.ndarray, int]:
    for index, name in enumerate(names):
        if match := re.fullmatch(_ONSET, name):
            column = table.columns[index]
            seconds = seconds_from_clock(column) if column.dtype.kind != "f" and ":" in column[0] else None
            if seconds is None:
                seconds = table.numbers(index) / (1e3 if match["unit"] == "ms" else 1)
            return _from_first_sample(seconds, contents, table.source, is_relative=name == "onset"), index
    for index, name in enumerate(names):
        if re.fullmatch(_SAMPLE, name):
            return table.numbers(index) / contents.sfreq, index
    raise InputError(
        f"{table.source} has no column of times, only {listing(table.header or [])}. "
        "Name one onset (seconds from the first sample) or sample."
    )


def _from_first_sample(seconds: np.ndarray, contents: Contents, source: str, *, is_relative: bool) -> np.ndarray:
    """Seconds from the first sample, for times that count from there or lie on the recording's own clock."""
    known, clock = seconds[np.isfinite(seconds)], contents.clock
    if not len(known):
        return seconds
    middle, length = float(np.median(known)), contents.signals.shape[-1] / contents.sfreq
    if clock is not None:
        length = clock[-1] - clock[0]
        for per_second in (1, 1e3) if clock[0] > 1e9 else (1,):
            if clock[0] <= middle / per_second <= clock[-1] and not (is_relative and middle <= length):
                return onsets_on_grid(seconds / per_second, clock, contents.sfreq)
    if known.min() > length or middle > 10 * length:
        raise InputError(
            f"The times in {source} ({known.min():g} to {known.max():g}) lie past the recording's {length:g} s. "
            "Give seconds from the first sample, or name the column sample or onset_ms."
        )
    return seconds if clock is None else onsets_on_grid(seconds + clock[0], clock, contents.sfreq)
