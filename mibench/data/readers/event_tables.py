"""Events from a table beside a recording: BIDS's `events.tsv`, a lab's own, or annotations that MNE saved."""

import re
from pathlib import Path

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.data.channels import words_of
from mibench.data.readers.contents import Contents, Flaw, Hints, Mark, NotARecording, event_name
from mibench.data.readers.flaws import flaws_among, is_about_flaws, marked_flaws
from mibench.data.readers.guards import reading
from mibench.data.readers.mne_objects import ANNOTATIONS, marks_of
from mibench.data.readers.table import Table, read_table, seconds_from_clock
from mibench.data.readers.timestamps import onsets_on_grid
from mibench.data.recording import Doubt

_ONSET = r"(onset|time|time ?stamps?|start( time)?|t|seconds?)( ?[(\[]?(?P<unit>s|secs?|seconds|ms)[)\]]?)?"
_SAMPLE = r"(onset )?(samples?|latency|pos|position)( index)?"
_UNIT = r"( ?[(\[]?(?P<unit>s|secs?|seconds|ms|samples)[)\]]?)?"
_LENGTH, _END = f"(duration|dur|length){_UNIT}", f"(offset|end|stop)( time)?{_UNIT}"
_NAME_COLUMNS = (
    *("trial type", "label", "class", "event", "marker", "description", "condition", "type", "value", "code"),
    *("identifier", "cue"),
)
_REJECTING = re.compile(r"(is )?(bad|arti?e?facts?|reject(ed)?|exclude(d)?)( trial)?|status")
_MOST_APART_SECONDS = 0.1
_BAD, _YES = ("bad", "rejected"), ("1", "true", "yes", "y", "x")


def apply_events(contents: Contents, path: Path, hints: Hints) -> None:
    """Put the table's events in place of the file's own, unless `dataset.events` names one of those."""
    try:
        columns = _read_columns(contents, path)
    except NotARecording as error:  # which would be taken to mean the recording
        raise InputError(f"{path.name} has no rows. Give it the columns onset and label, or remove it.") from error
    wanted = (hints.events or "").casefold()
    own = [*contents.events, *contents.spare_events, *contents.named_events, *contents.names]
    filled = [name for name, marks in columns.items() if marks]
    # What either marks as bad stays so, whichever gives the cues.
    contents.flaws += marked_flaws(contents) + [flaw for marks in columns.values() for flaw in flaws_among(marks)]
    if wanted in map(str.casefold, own) and wanted not in map(str.casefold, columns):
        return
    if not filled or all(is_about_flaws(mark.name) for mark in columns[filled[0]]):
        contents.notes.append("its table of events lists no cues, so the file's own are used.")
        return
    # A column in which nothing repeats, such as the trial's number, holds no classes.
    counting = [name for name in filled[1:] if len({mark.name for mark in columns[name]}) == len(columns[name]) > 3]
    contents.named_events |= {name: columns.pop(name) for name in counting}
    is_named = words_of(filled[0]) in _NAME_COLUMNS or len(filled) - len(counting) == 1
    contents.events = {filled[0]: columns.pop(filled[0])} if is_named else {}
    contents.spare_events, contents.as_stored, contents.rival_events = {}, {}, columns
    contents.kinds = ["other" if kind == "trigger" else kind for kind in contents.kinds]


def apply_annotations(contents: Contents, path: Path, hints: Hints) -> None:
    """Add their bad spans and seams. Their other events count where the file's own hold no class."""
    try:
        with reading(path, "annotations"):
            marks = _saved_marks(contents, path)
    except InputError:  # people also keep their notes under such a name
        contents.notes.append("the file that is named as its annotations holds none that can be read.")
        return
    contents.flaws += flaws_among(marks)
    has_own = any(contents.events.values()) or contents.rival_events or "trigger" in contents.kinds
    (contents.spare_events if has_own else contents.events)[f"saved {ANNOTATIONS}"] = marks


def _saved_marks(contents: Contents, path: Path) -> list[Mark]:
    with path.open("rb") as file:
        if path.suffix.lower() != ".fif" and not file.read(20).startswith(b"# MNE-Annotations"):
            return next(iter(_read_columns(contents, path).values()), [])
    import mne

    return marks_of(mne.read_annotations(path), contents.first_time)


def _read_columns(contents: Contents, path: Path) -> dict[str, list[Mark]]:
    """The events under each column that could name them, the likeliest first. Rows flagged as bad become flaws."""
    table = read_table(path, is_header=lambda cells: any(map(_is_time, cells)))
    if table.header is None:
        raise InputError(f"{path.name} has no header. Name its columns in the first row: onset (in seconds) and label.")
    names = list(map(words_of, table.header))
    onsets, used, per_second = _onsets(table, names, contents)
    if "sample" in names and names[used] != "sample" and table.columns[names.index("sample")].dtype.kind == "f":
        apart = np.abs(table.numbers(names.index("sample")) / contents.sfreq - onsets)
        if contents.clock is None and (apart > _MOST_APART_SECONDS).sum() > len(apart) / 2:
            text = f"the times and the samples in its table of events disagree, and {names[used]} is used. Delete the wrong one."
            contents.doubts.append(Doubt("guessed_events", text))
    lengths, measure = _lengths(table, names, used, per_second, contents.sfreq)
    durations = np.zeros(len(onsets))
    if "duration" in names:
        durations = np.nan_to_num(table.numbers(names.index("duration")))
    others = [
        i
        for i, name in enumerate(names)
        if i not in (used, measure) and name != "duration" and not re.fullmatch(_SAMPLE, name)
    ]
    others.sort(key=lambda index: _NAME_COLUMNS.index(names[index]) if names[index] in _NAME_COLUMNS else 99)
    if not others and len(onsets):
        raise InputError(f"{path.name} does not say what its events are. Add a column named label or trial_type.")
    columns = {}
    for index in others:
        title, texts = table.header[index], list(map(event_name, table.columns[index]))
        # A cue's duration can shorten every trial, so only one in BIDS's own terms counts.
        spans = np.where(list(map(is_about_flaws, texts)), lengths, durations)
        marks = [mark for mark in map(Mark, onsets.tolist(), texts, spans.tolist()) if np.isfinite(mark.onset)]
        if _REJECTING.fullmatch(names[index]) and len(others) > 1:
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


def _onsets(table: Table, names: list[str], contents: Contents) -> tuple[np.ndarray, int, float]:
    """The onsets in seconds, their column, and how many of its units make a second."""
    timed = sorted(
        (i for i, name in enumerate(names) if re.fullmatch(_ONSET, name)), key=lambda i: "onset" not in names[i]
    )
    counted = [index for index, name in enumerate(names) if re.fullmatch(_SAMPLE, name)]
    for index in timed[:1]:
        column, per_second = table.columns[index], 1e3 if re.search(r"ms\W?$", names[index]) else 1.0
        seconds = seconds_from_clock(column) if column.dtype.kind != "f" and ":" in column[0] else None
        seconds = table.numbers(index) / per_second if seconds is None else seconds
        try:
            return (
                _from_first_sample(seconds, contents, table.source, is_relative=names[index] == "onset"),
                index,
                per_second,
            )
        except InputError:
            if not counted:
                raise
    for index in counted[:1]:
        places = table.numbers(index)
        # EEGLAB's latency is in samples, and Emotiv's in seconds.
        are_seconds = (places % 0.5 > 0).any() and np.nanmax(places) <= contents.signals.shape[-1] / contents.sfreq
        per_second = 1.0 if are_seconds else contents.sfreq
        return places / per_second, index, per_second
    raise InputError(
        f"{table.source} has no column of times, only {listing(table.header or [])}. "
        "Name one onset (seconds from the first sample) or sample."
    )


def _lengths(
    table: Table, names: list[str], onset: int, per_second: float, sfreq: float
) -> tuple[np.ndarray, int | None]:
    """Each row's seconds, from its duration or its end (in the onsets' unit, unless it says), and that column."""
    for form in (_LENGTH, _END):
        for index, name in enumerate(names):
            if (match := re.fullmatch(form, name)) and table.columns[index].dtype.kind == table.columns[
                onset
            ].dtype.kind == "f":
                scale = {None: per_second, "ms": 1e3, "samples": sfreq}.get(match["unit"], 1.0)
                start = table.columns[onset] / per_second if form == _END else 0
                return np.nan_to_num(table.columns[index] / scale - start).clip(0), index
    return np.nan_to_num(table.numbers(names.index("duration"))) if "duration" in names else np.zeros(
        len(table.line_numbers)
    ), None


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
