"""BrainVision: a `.vhdr` header that names a signal file and a marker file."""

import re
import tempfile
from pathlib import Path

from mibench.core.errors import InputError
from mibench.data.readers.contents import Contents, Hints
from mibench.data.readers.guards import check_complete, check_end, check_file_size, check_shape
from mibench.data.readers.mne_objects import from_raw, marks_of
from mibench.data.readers.tables.text_encoding import read_text

_SAMPLE_BYTES = {"INT_16": 2, "INT_32": 4, "IEEE_FLOAT_32": 4}


def _settings(path: Path) -> dict[str, str]:
    lines = re.findall(r"^(\w+)\s*=(.*)$", read_text(path)[0], flags=re.MULTILINE)
    return {key.lower(): value.strip() for key, value in reversed(lines)}


def companions(path: Path) -> list[Path]:
    settings = _settings(path)
    return [path.parent / settings[key] for key in ("datafile", "markerfile") if settings.get(key)]


def read(path: Path, hints: Hints) -> list[Contents]:
    import mne

    settings = _settings(path)
    if "datafile" not in settings:
        raise InputError(f"{path.name} is not a BrainVision header: it has no DataFile line. Export it again.")
    for companion in companions(path):
        if not companion.is_file():
            raise InputError(
                f"{path.name} names {companion.name}, which is not beside it. Copy that file too or, "
                "if the files were renamed, correct the header's DataFile and MarkerFile lines."
            )
    signal_file, count = path.parent / settings["datafile"], int(settings.get("numberofchannels", 0))
    check_file_size(signal_file)
    check_shape(path.name, (), count)
    cut_short = []
    if settings.get("dataformat", "").upper() == "BINARY":
        size, frame = signal_file.stat().st_size, count * _SAMPLE_BYTES.get(settings.get("binaryformat", ""), 1)
        claimed = max(int(settings.get("datapoints", 0)), -(-size // frame)) * frame
        check_shape(path.name, (claimed // frame, count))
        if settings.get("dataorientation", "").upper() == "VECTORIZED":  # a cut takes the last channels, not the end
            check_complete(signal_file.name, claimed, size)
        cut_short = check_end(signal_file.name, claimed, size, hints)
    # MNE fails on a header or marker file that an editor has saved in another encoding, so it reads clean copies.
    with tempfile.TemporaryDirectory() as folder:
        places = {"Codepage": "UTF-8", "DataFile": str(signal_file.absolute()), "MarkerFile": "copy.vmrk"}
        notes = _write_copy(path, Path(folder, "copy.vhdr"), places)
        if settings.get("markerfile"):
            notes += _write_copy(path.parent / settings["markerfile"], Path(folder, "copy.vmrk"), places)
        raw = mne.io.read_raw_brainvision(Path(folder, "copy.vhdr"), verbose="error")
        # The raw's own annotations stop where its samples do, which would hide the cues that a cut end has cost.
        marks = None
        if settings.get("markerfile"):
            marks = marks_of(mne.read_annotations(Path(folder, "copy.vmrk"), sfreq=raw.info["sfreq"]), 0.0)
        contents = from_raw(raw, path.name, unit="uV", marks=marks)
    contents.notes += cut_short
    contents.notes += notes if settings.get("codepage", "").upper() == "UTF-8" else []
    return [contents]


def _write_copy(path: Path, copy: Path, settings: dict[str, str]) -> list[str]:
    text, notes = read_text(path)
    form = rf"^({'|'.join(settings)})\s*=.*\S.*$"
    copy.write_text(re.sub(form, lambda line: f"{line[1]}={settings[line[1]]}", text, flags=re.MULTILINE), "utf-8")
    return notes
