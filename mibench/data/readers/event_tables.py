"""Events from a table beside a recording: BIDS's `events.tsv`, a lab's own, or annotations that MNE saved."""

import re
from pathlib import Path

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.data.channels import words_of
from mibench.data.readers.contents import Contents, Flaw, Hints, Mark, event_name
from mibench.data.readers.flaws import flaws_among, marked_flaws
from mibench.data.readers.mne_objects import ANNOTATIONS, marks_of
from mibench.data.readers.table import Table, read_table, seconds_from_clock
from mibench.data.readers.timestamps import onsets_on_grid

_ONSET = r"(onset|time|time ?stamps?|start( time)?|t|seconds?)( ?[(\[]?(?P<unit>s|secs?|seconds|ms)[)\]]?)?"
_SAMPLE = r"(onset )?(samples?|latency|pos|position)( index)?"
_NAME_COLUMNS = (
    *("trial type", "label", "class", "event", "marker", "description", "condition", "type", "value", "code"),
    "identifier",
)
_REJECTING = re.compile(r"(is )?(bad|arti?e?facts?|reject(ed)?|exclude(d)?)( trial)?|status")
_BAD, _YES = ("bad", "rejected"), ("1", "true", "yes", "y", "x")


def apply_events(contents: Contents, path: Path, hints: Hints) -> None:
    """Put the table's events in place of the file's own, unless `dataset.events` names one of those."""
    columns = _read_columns(contents, path)
    wanted = (hints.events or "").casefold()
    own = [*contents.events, *contents.spare_events, *contents.named_events, *contents.names]
    filled = [name for name, marks in columns.items() if marks]
    # What either marks as bad stays so, whichever gives the cues.
    contents.flaws += marked_flaws(contents) + [flaw for marks in columns.values() for flaw in flaws_among(marks)]
    if wanted in map(str.casefold, own) and wanted not in map(str.casefold, columns):
        return
    if not filled or len(flaws_among(columns[filled[0]])) == len(columns[filled[0]]):
        contents.notes.append("its table of events lists no cues, so the file's own are used.")
        return
    is_named = words_of(filled[0]) in _NAME_COLUMNS or len(filled) == 1
    contents.events = {filled[0]: columns.pop(filled[0])} if is_named else {}
    contents.spare_events, contents.as_stored, contents.rival_events = {}, {}, columns
    contents.kinds = ["other" if kind == "trigger" else kind for kind in contents.kinds]


def apply_annotations(contents: Contents, path: Path, hints: Hints) -> None:
    """Add their bad spans and seams. Their other events count where the file's own hold no class."""
    if path.suffix.lower() == ".fif":
        import mne

        found = mne.read_annotations(path)
        marks = marks_of(found, contents.first_time if found.orig_time else 0.0)
    else:
        marks = next(iter(_read_columns(contents, path).values()), [])
    contents.flaws += flaws_among(marks)
    has_own = any(contents.events.values()) or contents.rival_events or "trigger" in contents.kinds
    (contents.spare_events if has_own else contents.events)[f"saved {ANNOTATIONS}"] = marks


def _read_columns(contents: Contents, path: Path) -> dict[str, list[Mark]]:
    """The events under each column that could name them, the likeliest first. Rows flagged as bad become flaws."""
    table = read_table(path, is_header=lambda cells: any(map(_is_time, cells)))
    if table.header is None:
        raise InputError(f"{path.name} has no header. Name its columns in the first row: onset (in seconds) and label.")
    names = list(map(words_of, table.header))
    onsets, used = _onsets(table, names, contents)
    durations = np.zeros(len(onsets))
    if "duration" in names:
        durations = np.nan_to_num(table.numbers(names.index("duration")))
    others = [i for i, name in enumerate(names) if i != used and name != "duration" and not re.fullmatch(_SAMPLE, name)]
    others.sort(key=lambda index: _NAME_COLUMNS.index(names[index]) if names[index] in _NAME_COLUMNS else 99)
    if not others and len(onsets):
        raise InputError(f"{path.name} does not say what its events are. Add a column named label or trial_type.")
    columns = {}
    for index in others:
        title, rows = table.header[index], zip(onsets.tolist(), table.columns[index], durations.tolist(), strict=True)
        marks = [Mark(onset, event_name(cell), duration) for onset, cell, duration in rows if np.isfinite(onset)]
        if _REJECTING.fullmatch(names[index]) and index != others[0]:
            yes = _BAD if names[index] == "status" else (*_BAD, *_YES)
            flagged = (mark.onset for mark in marks if mark.name.lower() in yes)
            contents.flaws += [Flaw("trial", onset, onset, title) for onset in flagged]
        else:
            columns[title] = [mark for mark in marks if mark.name not in ("", "nan")]
    if untimed := int((~np.isfinite(onsets)).sum()):
        contents.notes.append(f"{untimed} row(s) of its table of events have no onset and are left out.")
    contents.notes += table.notes
    return columns


def _is_time(title: str) -> bool:
    return bool(re.fullmatch(f"{_ONSET}|{_SAMPLE}", words_of(title)))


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
    if contents.start_time and 0 <= middle - contents.start_time <= length:  # dates, as in MNE's CSV files
        return seconds - contents.start_time
    if known.min() > length or middle > 10 * length:
        raise InputError(
            f"The times in {source} ({known.min():g} to {known.max():g}) lie past the recording's {length:g} s. "
            "Give seconds from the first sample, or name the column sample or onset_ms."
        )
    return seconds if clock is None else onsets_on_grid(seconds + clock[0], clock, contents.sfreq)
