"""Reading events from a file beside a recording: BIDS's `events.tsv`, a lab's own table, or MNE's saved annotations."""

import re
from pathlib import Path

import numpy as np

from mibench.core.errors import InputError
from mibench.data.electrodes.names import words_of
from mibench.data.readers.common.event_fields import field_sources, is_named
from mibench.data.readers.common.mne_objects import ANNOTATIONS, marks_of
from mibench.data.readers.contents import Contents, Flaw, Hints, Mark, NotARecording, event_name
from mibench.data.readers.events.event_times import event_times, is_onset_column
from mibench.data.readers.events.flaws import flaws_among, is_flaw_marker, marked_flaws
from mibench.data.readers.guards import reading
from mibench.data.readers.tables.text_table import read_table

_NAME_COLUMNS = (
    *("trial type", "label", "class", "event", "marker", "description", "condition", "type", "value", "code"),
    *("identifier", "cue"),
)
_REJECTION_COLUMN = re.compile(r"(is )?(bad|arti?e?facts?|reject(ed)?|exclude(d)?)( trial)?|status")
_BAD, _YES = ("bad", "rejected"), ("1", "true", "yes", "y", "x")


def apply_events(contents: Contents, path: Path, hints: Hints) -> None:
    """Replace the recording's events with those of the table at `path`.

    The recording keeps its own events if `dataset.events` names one of its event sources, or if the table has no cues.
    """
    try:
        columns = _read_columns(contents, path)
    # `NotARecording` would make the caller skip the recording itself.
    except NotARecording as error:
        raise InputError(f"{path.name} has no rows. Give it the columns onset and label, or remove it.") from error
    wanted = (hints.events or "").casefold()
    own_sources = [*contents.events, *contents.alias_events, *contents.optional_events, *contents.names]
    nonempty = [name for name, marks in columns.items() if marks]
    # The flaws that the recording and the table mark are all kept, whichever of the two gives the cues.
    contents.flaws += marked_flaws(contents) + [flaw for marks in columns.values() for flaw in flaws_among(marks)]
    if wanted in map(str.casefold, own_sources) and not any(is_named(name, wanted) for name in columns):
        return
    if not nonempty or all(is_flaw_marker(mark.name) for mark in columns[nonempty[0]]):
        contents.notes.append("its table of events lists no cues, so the file's own are used.")
        return
    # A column in which nothing repeats, such as the trial's number, holds no classes.
    all_distinct = [
        name for name in nonempty[1:] if len({mark.name for mark in columns[name]}) == len(columns[name]) > 3
    ]
    contents.optional_events |= {name: columns.pop(name) for name in all_distinct}
    has_label_column = words_of(nonempty[0]) in _NAME_COLUMNS or len(nonempty) - len(all_distinct) == 1
    contents.events = {nonempty[0]: columns.pop(nonempty[0])} if has_label_column else {}
    contents.alias_events, contents.as_stored, contents.candidate_events = {}, {}, columns
    contents.kinds = ["other" if kind == "trigger" else kind for kind in contents.kinds]


def apply_annotations(contents: Contents, path: Path, hints: Hints) -> None:
    """Add the bad spans and seams from a file of annotations.

    Its other events are used only if the recording's own events do not hold the classes.
    """
    try:
        with reading(path, "annotations"):
            marks = _saved_marks(contents, path)
    except InputError:  # People also keep free-text notes under such a file name.
        contents.notes.append("the annotations file beside it cannot be read, and is ignored.")
        return
    contents.flaws += flaws_among(marks)
    (contents.alias_events if contents.has_events else contents.events)[f"saved {ANNOTATIONS}"] = marks


def _saved_marks(contents: Contents, path: Path) -> list[Mark]:
    """Read annotations from MNE's FIF or text format, or else from a table of events."""
    with path.open("rb") as file:
        if path.suffix.lower() != ".fif" and not file.read(20).startswith(b"# MNE-Annotations"):
            return next(iter(_read_columns(contents, path).values()), [])
    import mne

    return marks_of(mne.read_annotations(path), contents.first_time)


def _read_columns(contents: Contents, path: Path) -> dict[str, list[Mark]]:
    """Return the events as each column names them, with the likeliest label column first.

    Rows that a column flags as rejected are added to `contents` as flaws.
    """
    table = read_table(path, is_header=lambda cells: any(map(is_onset_column, cells)))
    if table.header is None:
        raise InputError(f"{path.name} has no header. Name its columns in the first row: onset (in seconds) and label.")
    names = list(map(words_of, table.header))
    times = event_times(table, contents)
    onsets, label_columns = times.onsets, [index for index in range(len(names)) if index not in times.columns]
    label_columns.sort(key=lambda index: _NAME_COLUMNS.index(names[index]) if names[index] in _NAME_COLUMNS else 99)
    if not label_columns and len(onsets):
        raise InputError(f"{path.name} does not say what its events are. Add a column named label or trial_type.")
    columns, typings = dict[str, list[Mark]](), list[list[str]]()  # The first column of names gives the types.
    for index in label_columns:
        column_name, texts = table.header[index], list(map(event_name, table.columns[index]))
        # A cue's duration can shorten every trial, so it is read only from BIDS's `duration` column in seconds. The
        # length of a flaw may come from any column of durations or end times.
        durations = np.where(list(map(is_flaw_marker, texts)), times.lengths, times.durations)
        marks = [mark for mark in map(Mark, onsets.tolist(), texts, durations.tolist()) if np.isfinite(mark.onset)]
        if _REJECTION_COLUMN.fullmatch(names[index]) and len(label_columns) > 1:
            rejecting_values = _BAD if names[index] == "status" else (*_BAD, *_YES)
            flagged = (mark.onset for mark in marks if mark.name.lower() in rejecting_values)
            contents.flaws += [Flaw("trial", onset, onset, column_name) for onset in flagged]
        else:
            marks = [mark._replace(name="" if mark.name == "nan" else mark.name) for mark in marks]
            columns |= field_sources(column_name, marks, typings)
            typings = typings or [[mark.name for mark in marks]] * (names[index] in _NAME_COLUMNS)
    if n_without_onset := int((~np.isfinite(onsets)).sum()):
        contents.notes.append(f"rows of its table of events that have no onset are left out ({n_without_onset}).")
    contents.notes += table.notes
    return columns
