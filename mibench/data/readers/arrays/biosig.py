"""Continuous signals with their events in a struct: BioSig's signal and header, and Berlin's `cnt`, `mrk` and `nfo`."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from mibench.core.errors import InputError
from mibench.data.electrodes.names import channel_kind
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

Tree = dict[str, Any]
_SIGNAL_WORD = re.compile(r"(?<![a-z])(s|sig|signals?|data|eeg)(?![a-z])", re.IGNORECASE)
_HEADER_WORDS = ("h", "hdr", "header", "H", "HDR", "Header")
_CUE_CODES = range(0x0301, 0x030D)
_UNKNOWN_CUE = 0x030F
_BERLIN_MICROVOLTS = 0.1  # a step of its 16-bit samples


def header_files(path: Path) -> list[Path]:
    """`h1.mat` for `s1.mat`, or `run_hdr.mat` for `run.mat`. One of like size is another recording."""
    stems = [stem for word in _HEADER_WORDS for stem in (_SIGNAL_WORD.sub(word, path.stem, 1), f"{path.stem}_{word}")]
    beside = (other for other in map(path.with_stem, stems) if other.is_file())
    return [other for other in beside if 4 * other.stat().st_size < path.stat().st_size][:1]


def find_header(tree: Tree) -> Tree | None:
    if "SampleRate" in tree and "EVENT" in tree:
        return tree
    return next(filter(None, (find_header(value) for value in tree.values() if isinstance(value, dict))), None)


def from_header(header: Tree, signals: np.ndarray, source: str) -> Contents:
    """`signals` has a row per sample, as `sload` returns them."""
    names = _texts(header.get("Label", [])) or numbered_channels(min(signals.shape))
    if len(names) not in signals.shape or signals.ndim != 2:
        raise InputError(
            f"{source} has signals of shape {signals.shape}, and its header names {len(names)} channels. "
            "Save the two as sload returns them, or name the signals with dataset.signals."
        )
    stated = [*_texts(header.get("PhysDim", [])), *[""] * len(names)][: len(names)]
    contents = _contents(signals if signals.shape[1] == len(names) else signals.T, float(header["SampleRate"]), names)
    set_aside_by_unit(contents, stated)
    contents.signals *= np.array([MICROVOLTS_PER[unit_of(text) or "uV"] for text in stated])[:, None]
    contents.unit = unit_of(stated[contents.eeg_rows[0]]) if contents.eeg_rows else None
    table = header["EVENT"]
    rate = float(np.nan_to_num([*_numbers(table, "SampleRate"), 0][0])) or contents.sfreq
    places, codes = _numbers(table, "POS"), _numbers(table, "TYP")
    durations = np.nan_to_num([*_numbers(table, "DUR"), *np.zeros(len(places))])
    marks = [
        Mark((place - 1) / rate, event_name(code), float(duration) / rate)
        for place, code, duration in zip(places, codes, durations, strict=False)
    ]
    contents.events["EVENT"] = sorted(marks, key=lambda mark: mark.onset)
    contents.flaws += flaws_among(marks, GDF_CODES)
    # TRIG holds the trials' starts. Their classes, which may be known for hidden cues too, belong at the cues.
    cues = [mark for mark in contents.events["EVENT"] if float(mark.name) in (*_CUE_CODES, _UNKNOWN_CUE)]
    if len(labels := _numbers(header, "Classlabel")) == len(cues) > 0:
        labelled = zip(cues, labels, strict=True)
        contents.spare_events["Classlabel"] = [cue._replace(name=event_name(y)) for cue, y in labelled if y == y]
    if len(flags := _numbers(header, "ArtifactSelection")) == len(cues):
        flagged = (cue.onset for cue, flag in zip(cues, flags, strict=True) if flag)
        contents.flaws += [Flaw("trial", onset, onset, "ArtifactSelection") for onset in flagged]
    return contents


def from_berlin(tree: Tree) -> Contents | None:
    """The layout of BCI Competition III IVa and IV 1; None for any other."""
    marked, info = tree.get("mrk"), tree.get("nfo")
    if not (isinstance(marked, dict) and isinstance(info, dict) and isinstance(tree.get("cnt"), np.ndarray)):
        return None
    contents = _contents(tree["cnt"], float(info["fs"]), _texts(info["clab"]))
    if tree["cnt"].dtype.kind == "i":
        contents.signals *= _BERLIN_MICROVOLTS
    pairs = zip(_numbers(marked, "pos"), _numbers(marked, "y"), strict=True)
    marks = [Mark((place - 1) / contents.sfreq, "unknown" if y != y else event_name(y)) for place, y in pairs]
    contents.events["mrk"] = marks
    return contents


def _contents(rows: np.ndarray, sfreq: float, names: list[str]) -> Contents:
    signals = np.array(rows.T, dtype=np.float64)
    return Contents(signals=signals, sfreq=sfreq, names=names, kinds=list(map(channel_kind, names)))


def _texts(value: Any) -> list[str]:
    return [event_name(item) if np.size(item) else "" for item in ([value] if isinstance(value, str) else value)]


def _numbers(struct: Tree, field: str) -> list[float]:
    return np.ravel(np.asarray(struct.get(field, []), dtype=np.float64)).tolist()
