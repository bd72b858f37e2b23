"""Events from a table beside a recording: BIDS's `events.tsv`, a lab's own, or annotations that MNE saved."""

import re
from pathlib import Path

import numpy as np

from mibench.core.errors import InputError
from mibench.data.electrodes.names import words_of
from mibench.data.readers.contents import Contents, Flaw, Hints, Mark, NotARecording, event_name
from mibench.data.readers.events.event_times import event_times, is_time
from mibench.data.readers.events.flaws import flaws_among, is_about_flaws, marked_flaws
from mibench.data.readers.guards import reading
from mibench.data.readers.mne_objects import ANNOTATIONS, marks_of
from mibench.data.readers.tables.text_table import read_table

_NAME_COLUMNS = (
    *("trial type", "label", "class", "event", "marker", "description", "condition", "type", "value", "code"),
    *("identifier", "cue"),
)
_REJECTING = re.compile(r"(is )?(bad|arti?e?facts?|reject(ed)?|exclude(d)?)( trial)?|status")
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
    (contents.spare_events if contents.has_events else contents.events)[f"saved {ANNOTATIONS}"] = marks


def _saved_marks(contents: Contents, path: Path) -> list[Mark]:
    with path.open("rb") as file:
        if path.suffix.lower() != ".fif" and not file.read(20).startswith(b"# MNE-Annotations"):
            return next(iter(_read_columns(contents, path).values()), [])
    import mne

    return marks_of(mne.read_annotations(path), contents.first_time)


def _read_columns(contents: Contents, path: Path) -> dict[str, list[Mark]]:
    """The events under each column that could name them, the likeliest first. Rows flagged as bad become flaws."""
    table = read_table(path, is_header=lambda cells: any(map(is_time, cells)))
    if table.header is None:
        raise InputError(f"{path.name} has no header. Name its columns in the first row: onset (in seconds) and label.")
    names = list(map(words_of, table.header))
    times = event_times(table, contents)
    onsets, others = times.onsets, [index for index in range(len(names)) if index not in times.columns]
    others.sort(key=lambda index: _NAME_COLUMNS.index(names[index]) if names[index] in _NAME_COLUMNS else 99)
    if not others and len(onsets):
        raise InputError(f"{path.name} does not say what its events are. Add a column named label or trial_type.")
    columns = {}
    for index in others:
        title, texts = table.header[index], list(map(event_name, table.columns[index]))
        # A cue's duration can shorten every trial, so only one in BIDS's own terms counts.
        spans = np.where(list(map(is_about_flaws, texts)), times.lengths, times.durations)
        marks = [mark for mark in map(Mark, onsets.tolist(), texts, spans.tolist()) if np.isfinite(mark.onset)]
        if _REJECTING.fullmatch(names[index]) and len(others) > 1:
            yes = _BAD if names[index] == "status" else (*_BAD, *_YES)
            flagged = (mark.onset for mark in marks if mark.name.lower() in yes)
            contents.flaws += [Flaw("trial", onset, onset, title) for onset in flagged]
        else:
            columns[title] = [mark for mark in marks if mark.name not in ("", "nan")]
    if untimed := int((~np.isfinite(onsets)).sum()):
        contents.notes.append(f"rows of its table of events that have no onset are left out ({untimed}).")
    contents.notes += table.notes
    return columns
