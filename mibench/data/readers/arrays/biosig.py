"""Two MATLAB layouts of continuous signals with an event struct: BioSig's, and Berlin's `cnt`, `mrk` and `nfo`."""

import re
from pathlib import Path

import numpy as np

from mibench.core.errors import InputError
from mibench.data.electrodes.names import channel_kind
from mibench.data.readers.arrays.mat_files import Tree, texts
from mibench.data.readers.contents import (
    MICROVOLTS_PER,
    Contents,
    Flaw,
    Mark,
    event_name,
    numbered_channels,
    set_aside_by_unit,
    unit_of,
)
from mibench.data.readers.events.flaws import GDF_CODES, flaws_among

_SIGNAL_WORD = re.compile(r"(?<![a-z])(s|sig|signals?|data|eeg)(?![a-z])", re.IGNORECASE)
_HEADER_WORDS = ("h", "hdr", "header", "H", "HDR", "Header")
_CUE_CODES = range(0x0301, 0x030D)
_UNKNOWN_CUE = 0x030F
_BERLIN_MICROVOLTS = 0.1  # µV per step of its 16-bit samples


def header_files(path: Path) -> list[Path]:
    """Return the file with the header of a signal file, if any: `h1.mat` for `s1.mat`, or `run_hdr.mat` for `run.mat`.

    A file with such a name that is at least a quarter as large is assumed to be another recording.
    """
    stems = [stem for word in _HEADER_WORDS for stem in (_SIGNAL_WORD.sub(word, path.stem, 1), f"{path.stem}_{word}")]
    candidates = (other for other in map(path.with_stem, stems) if other.is_file())
    return [other for other in candidates if 4 * other.stat().st_size < path.stat().st_size][:1]


def find_header(tree: Tree) -> Tree | None:
    """Return the first struct, at any depth, that has the fields of a BioSig header, or None."""
    if "SampleRate" in tree and "EVENT" in tree:
        return tree
    return next(filter(None, (find_header(value) for value in tree.values() if isinstance(value, dict))), None)


def from_header(header: Tree, signals: np.ndarray, source: str) -> Contents:
    """Convert BioSig's signals and header to `Contents`. `signals` has a row per sample, as `sload` returns it."""
    names = texts(header.get("Label", [])) or numbered_channels(min(signals.shape))
    if len(names) not in signals.shape or signals.ndim != 2:
        raise InputError(
            f"{source} has signals of shape {signals.shape}, and its header names {len(names)} channels. "
            "Save the two as sload returns them, or name the signals with dataset.signals."
        )
    units = [*texts(header.get("PhysDim", [])), *[""] * len(names)][: len(names)]
    contents = _contents(signals if signals.shape[1] == len(names) else signals.T, float(header["SampleRate"]), names)
    set_aside_by_unit(contents, units)
    contents.signals *= np.array([MICROVOLTS_PER[unit_of(text) or "uV"] for text in units])[:, None]
    contents.unit = unit_of(units[contents.eeg_rows[0]]) if contents.eeg_rows else None
    event_table = header["EVENT"]
    rate = float(np.nan_to_num([*_numbers(event_table, "SampleRate"), 0][0])) or contents.sfreq
    positions, codes = _numbers(event_table, "POS"), _numbers(event_table, "TYP")
    durations = np.nan_to_num([*_numbers(event_table, "DUR"), *np.zeros(len(positions))])
    marks = [
        Mark((position - 1) / rate, event_name(code), float(duration) / rate)
        for position, code, duration in zip(positions, codes, durations, strict=False)
    ]
    contents.events["EVENT"] = sorted(marks, key=lambda mark: mark.onset)
    contents.flaws += flaws_among(marks, GDF_CODES)
    # TRIG holds the trials' starts, so the class labels are placed at the cue events instead. The labels may also give
    # the classes of the cues whose code is "unknown".
    cues = [mark for mark in contents.events["EVENT"] if float(mark.name) in (*_CUE_CODES, _UNKNOWN_CUE)]
    if len(labels := _numbers(header, "Classlabel")) == len(cues) > 0:
        labelled = zip(cues, labels, strict=True)
        contents.alias_events["Classlabel"] = [cue._replace(name=event_name(y)) for cue, y in labelled if y == y]
    if len(flags := _numbers(header, "ArtifactSelection")) == len(cues):
        flagged = (cue.onset for cue, flag in zip(cues, flags, strict=True) if flag)
        contents.flaws += [Flaw("trial", onset, onset, "ArtifactSelection") for onset in flagged]
    return contents


def from_berlin(tree: Tree) -> Contents | None:
    """Read the layout of BCI Competition III IVa and IV 1. Return None for any other layout."""
    markers, info = tree.get("mrk"), tree.get("nfo")
    if not (isinstance(markers, dict) and isinstance(info, dict) and isinstance(tree.get("cnt"), np.ndarray)):
        return None
    contents = _contents(tree["cnt"], float(info["fs"]), texts(info["clab"]))
    if tree["cnt"].dtype.kind == "i":
        contents.signals *= _BERLIN_MICROVOLTS
    pairs = zip(_numbers(markers, "pos"), _numbers(markers, "y"), strict=True)
    marks = [Mark((position - 1) / contents.sfreq, "unknown" if y != y else event_name(y)) for position, y in pairs]
    contents.events["mrk"] = marks
    return contents


def _contents(rows: np.ndarray, sfreq: float, names: list[str]) -> Contents:
    signals = np.array(rows.T, dtype=np.float64)
    return Contents(signals=signals, sfreq=sfreq, names=names, kinds=list(map(channel_kind, names)))


def _numbers(struct: Tree, field: str) -> list[float]:
    return np.ravel(np.asarray(struct.get(field, []), dtype=np.float64)).tolist()
