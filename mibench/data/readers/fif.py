"""The reader of MNE's FIF files, with raw data or epochs."""

import gzip
import itertools
import struct
from pathlib import Path
from typing import Any

from mibench.core.errors import InputError
from mibench.data.readers.common.ids import id_columns, split_by_ids
from mibench.data.readers.common.mne_objects import from_epochs, from_raw
from mibench.data.readers.contents import Contents, Hints, NotARecording
from mibench.data.readers.guards import MOST_FILE_BYTES

_FILE_ID, _BLOCK_START, _BLOCK_END = 100, 104, 105
_RAW_BLOCKS, _EPOCHS_BLOCK = {102, 112, 119}, 373


def companions(path: Path) -> list[Path]:
    """Return the later parts of a split recording: `x-1.fif` after `x.fif`, or `split-02` in BIDS, and so on."""
    if "_split-01_" in path.name:
        names = (path.name.replace("_split-01_", f"_split-{number:02}_") for number in itertools.count(2))
    else:
        names = (f"{path.stem}-{number}{path.suffix}" for number in itertools.count(1))
    return list(itertools.takewhile(Path.is_file, map(path.with_name, names)))


def read(path: Path, hints: Hints) -> list[Contents]:
    import mne

    blocks, is_truncated = _scan_blocks(path)
    if is_truncated and not (hints.allow_truncated and blocks & _RAW_BLOCKS):
        raise InputError(f"{path.name} is truncated: it ends inside a block. Copy or save it again.")
    if _EPOCHS_BLOCK in blocks:
        return _split_by_metadata(mne.read_epochs(path, preload=False, verbose="error"), path.name)
    if not blocks & _RAW_BLOCKS:
        raise NotARecording(f"{path.name} holds neither raw signals nor epochs. Give a file with one of these.")
    raw = mne.io.read_raw_fif(path, verbose="error")
    if is_truncated:  # The file lists its last buffer, but that buffer may be incomplete.
        raw.crop(tmax=raw.times[max(0, raw.n_times - 1 - round(raw.buffer_size_sec * raw.info["sfreq"]))])
    contents = from_raw(raw, path.name, unit="V")
    contents.notes += ["it is truncated, and is read as far as it goes."] if is_truncated else []
    contents.header_subject = _subject_of(raw.info)
    return [contents]


def _subject_of(info: Any) -> str:
    subject = info["subject_info"] or {}
    return str(subject.get("his_id") or subject.get("id") or "")


def _split_by_metadata(epochs: Any, source: str) -> list[Contents]:
    """Return a recording for each subject, session and run that the epochs' metadata names."""
    contents = from_epochs(epochs, source, unit="V")
    contents.header_subject = _subject_of(epochs.info)
    ids = {role: values for role, values in id_columns(epochs.metadata).items() if any(values)}
    if "" in ids.get("subject", ()):
        raise InputError(f"The metadata of {source} gives some epochs no subject. Fill it in, or drop those epochs.")
    for role in [role for role, values in ids.items() if "" in values]:
        del ids[role]
        contents.notes.append(f"its metadata gives some epochs no {role}, so that column is not used.")
    return split_by_ids(contents, ids, source)


def _scan_blocks(path: Path) -> tuple[set[int], bool]:
    """Return the types of the blocks in the file, and whether the file is truncated, which MNE does not report."""
    blocks, depth = set(), 0
    with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as file:
        if int.from_bytes(file.read(4), "big") != _FILE_ID:
            raise InputError(f"{path.name} does not start as a FIF file does. Copy or export it again.")
        position = file.seek(0)
        while position < MOST_FILE_BYTES and len(tag := file.read(16)) == 16:
            tag_type, _, size, next_position = struct.unpack(">iiIi", tag)
            depth += {_BLOCK_START: 1, _BLOCK_END: -1}.get(tag_type, 0)
            if tag_type == _BLOCK_START:
                blocks.add(int.from_bytes(file.read(4), "big"))
            if next_position < 0:
                break
            position = file.seek(max(next_position, position + 16 + size))
    return blocks, depth > 0 or not blocks
