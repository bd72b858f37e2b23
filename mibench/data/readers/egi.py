"""The readers of EGI's simple binary files, and of its `.mff` folders."""

import contextlib
import io
import re
import shutil
import tempfile
from datetime import datetime
from pathlib import Path
from xml.etree import ElementTree

from mibench.core.errors import import_extra
from mibench.data.readers.common.event_fields import add_fields
from mibench.data.readers.common.mne_objects import ANNOTATIONS, from_raw
from mibench.data.readers.contents import Contents, Hints, Mark, event_name
from mibench.data.readers.guards import check_file_size

_VERSIONS = range(2, 8)


def is_egi(start: bytes) -> bool:
    return int.from_bytes(start[:4], "big") in _VERSIONS


def read_binary(path: Path, hints: Hints) -> list[Contents]:
    import mne

    contents = from_raw(mne.io.read_raw_egi(path, verbose="error"), path.name, unit="uV")
    # MNE returns each code both as a channel and as one annotation for every sample that the code lasts. Only the first
    # of these annotations is kept.
    contents.kinds = ["other" if kind == "trigger" else kind for kind in contents.kinds]
    contents.has_only_electrodes, marks = True, contents.events[ANNOTATIONS]
    continuations = {(mark.name, round(mark.onset * contents.sfreq) + 1) for mark in marks}
    marks[:] = [mark for mark in marks if (mark.name, round(mark.onset * contents.sfreq)) not in continuations]
    return [contents]


def mff_parts(path: Path) -> list[Path]:
    return sorted(part for part in path.iterdir() if part.suffix.lower() in (".bin", ".xml"))


def read_mff(path: Path, hints: Hints) -> list[Contents]:
    """Read the signals with MNE, and the events as text.

    MNE refuses the whole recording if one key of one event does not have its declared type. So it is given a folder
    without the event tracks.
    """
    import mne

    import_extra("mffpy", extra="formats", purpose="Reading EGI's .mff")
    for part in path.glob("*.bin"):
        check_file_size(part)
    tracks = [part for part in mff_parts(path) if part.name.startswith("Events")]
    with tempfile.TemporaryDirectory() as scratch, contextlib.redirect_stdout(io.StringIO()):  # mffpy prints notices.
        (folder := Path(scratch, path.name)).mkdir()
        for part in set(mff_parts(path)) - set(tracks):
            try:
                (folder / part.name).symlink_to(part.absolute())
            except OSError:  # On Windows, a link needs a privilege.
                shutil.copyfile(part, folder / part.name)
        contents = from_raw(mne.io.read_raw_egi(folder, verbose="error"), path.name, unit="uV")
    contents.has_only_electrodes, rate = True, contents.sfreq
    # MNE's only annotations are the pauses, which it starts half a sample early.
    pauses = [mark._replace(onset=mark.onset + 0.5 / rate) for mark in contents.events[ANNOTATIONS]]
    start = _moment(ElementTree.parse(path / "info.xml").findtext("{*}recordTime", ""))
    marks, fields = [], []
    for track in tracks:
        try:
            events = ElementTree.parse(track).findall("{*}event")
            moments = [_moment(event.findtext("{*}beginTime", "")) for event in events]
        except (ElementTree.ParseError, ValueError):
            contents.notes.append(f"these tracks of events are damaged, and are left out: {track.name}.")
            continue
        for event, moment in zip(events, moments, strict=True):
            onset = round((moment - start).total_seconds() * rate) / rate
            marks.append(Mark(onset, event_name(event.findtext("{*}code", ""))))
            keys = {key.findtext("{*}keyCode", ""): key.findtext("{*}data") for key in event.iterfind("{*}keys/*")}
            fields.append({name: event.findtext(f"{{*}}{name}") for name in ("label", "description")} | keys)
    contents.events[ANNOTATIONS] = sorted(marks + pauses)
    add_fields(contents, marks, fields)
    return [contents]


def _moment(text: str) -> datetime:
    """Parse a time of an MFF file. Some versions write nanoseconds, which are cut off."""
    return datetime.fromisoformat(re.sub(r"(\.\d{6})\d+", r"\1", text.strip()))
