"""The reader of BrainVision recordings: a `.vhdr` header that names a signal file and a marker file."""

import re
import tempfile
from pathlib import Path

from mibench.core.errors import InputError
from mibench.data.readers.common.mne_objects import from_raw, marks_of
from mibench.data.readers.contents import Contents, Hints
from mibench.data.readers.guards import check_complete, check_end, check_file_size, check_shape
from mibench.data.readers.tables.text_encoding import read_text

_SAMPLE_BYTES = {"INT_16": 2, "INT_32": 4, "IEEE_FLOAT_32": 4}


def _settings(path: Path) -> dict[str, str]:
    """Return the header's `key=value` lines, with lower-case keys. Of a repeated key, the first value is kept."""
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
    signal_file, n_channels = path.parent / settings["datafile"], int(settings.get("numberofchannels", 0))
    check_file_size(signal_file)
    check_shape(path.name, (), n_channels)
    truncation_notes = []
    if settings.get("dataformat", "").upper() == "BINARY":
        size, frame_bytes = (
            signal_file.stat().st_size,
            n_channels * _SAMPLE_BYTES.get(settings.get("binaryformat", ""), 1),
        )
        claimed_bytes = max(int(settings.get("datapoints", 0)), -(-size // frame_bytes)) * frame_bytes
        check_shape(path.name, (claimed_bytes // frame_bytes, n_channels))
        # Truncating a vectorized file removes its last channels, and not the end of the recording.
        if settings.get("dataorientation", "").upper() == "VECTORIZED":
            check_complete(signal_file.name, claimed_bytes, size)
        truncation_notes = check_end(signal_file.name, claimed_bytes, size, hints)
    # MNE fails on a header or marker file that an editor has saved in another encoding, so it is given UTF-8 copies.
    with tempfile.TemporaryDirectory() as folder:
        overrides = {"Codepage": "UTF-8", "DataFile": str(signal_file.absolute()), "MarkerFile": "copy.vmrk"}
        encoding_notes = _write_copy(path, Path(folder, "copy.vhdr"), overrides)
        if settings.get("markerfile"):
            encoding_notes += _write_copy(path.parent / settings["markerfile"], Path(folder, "copy.vmrk"), overrides)
        raw = mne.io.read_raw_brainvision(Path(folder, "copy.vhdr"), verbose="error")
        # `raw.annotations` ends with the samples, which would hide the cues that were lost with a truncated end.
        marks = None
        if settings.get("markerfile"):
            marks = marks_of(mne.read_annotations(Path(folder, "copy.vmrk"), sfreq=raw.info["sfreq"]), 0.0)
        contents = from_raw(raw, path.name, unit="uV", marks=marks)
    contents.notes += truncation_notes
    contents.notes += encoding_notes if settings.get("codepage", "").upper() == "UTF-8" else []
    return [contents]


def _write_copy(path: Path, copy: Path, settings: dict[str, str]) -> list[str]:
    """Copy a header or marker file as UTF-8, with the values of `settings` replaced.

    Return any note on its encoding.
    """
    text, notes = read_text(path)
    pattern = rf"^({'|'.join(settings)})\s*=.*\S.*$"
    copy.write_text(re.sub(pattern, lambda line: f"{line[1]}={settings[line[1]]}", text, flags=re.MULTILINE), "utf-8")
    return notes
