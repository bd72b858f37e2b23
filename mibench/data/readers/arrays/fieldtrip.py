"""FieldTrip's structure of raw or epoched data, and its time-locked structure if that has kept the trials.

MNE's reader is not used. It refuses trials of unequal length, needs an extra package for every version of MATLAB, and
gives the channels no type unless it is handed the original recording.
"""

from typing import Any

import numpy as np

from mibench.core.errors import InputError
from mibench.data.electrodes.names import channel_kind
from mibench.data.readers.arrays.mat_files import Tree, as_list, number, records, texts
from mibench.data.readers.arrays.unequal_trials import stack_trials
from mibench.data.readers.common.event_fields import add_columns, text_of
from mibench.data.readers.contents import Contents, Mark
from mibench.data.recording import Doubt

SIGNALS, OWN_FIELDS = "trial", ("label", "time", "fsample", "trialinfo", "sampleinfo")
_KINDS = {"eog": "eog", "trigger": "trigger"}


def matches(struct: Tree) -> bool:
    has_fields = struct.keys() >= {"trial", "label"} and struct.keys() & {"time", "fsample"}
    return bool(has_fields) and all(isinstance(label, str) for label in as_list(struct["label"]))


def read(struct: Tree, name: str, source: str) -> Contents:
    names = texts(struct["label"])
    trials = _trials(struct["trial"], len(names), f"{name}.trial in {source}")
    times = [np.ravel(axis) for axis in as_list(struct.get("time", []))]
    times = times * len(trials) if len(times) == 1 else times
    has_times = list(map(len, times)) == [trial.shape[1] for trial in trials] and len(times[0]) > 1
    sfreq = number(struct, "fsample") or (round((len(times[0]) - 1) / np.ptp(times[0]), 6) if has_times else None)
    if not sfreq:
        raise InputError(f"{name} in {source} has neither fsample nor a time for each sample. Save it again.")
    contents = Contents(signals=trials[0], sfreq=sfreq, names=names, kinds=_kinds(names, struct.get("hdr")))
    spans = np.reshape(struct.get("sampleinfo", []), (-1, 2)).astype(float)
    spans = spans if [end - first + 1 for first, end in spans] == [trial.shape[1] for trial in trials] else spans[:0]
    if len(trials) == 1 and not (has_times and times[0][0] < 0):
        _add_events(contents, struct, spans)
        return contents
    starts = [float(axis[0]) for axis in times] if has_times else []
    if stacked := starts and stack_trials(trials, starts, sfreq):
        contents.signals, contents.tmin, contents.notes = stacked
    elif stacked := stack_trials(trials, [0.0] * len(trials), sfreq):
        contents.signals, _, contents.notes = stacked
        text = "its trials share no time from their cues, and are read from their starts. Set dataset.epoch_start."
        contents.doubts += [Doubt("unplaced_cue", text)] if starts else []
    else:
        raise InputError(f"The trials of {name} in {source} have under two samples. Cut them again.")
    # Trials that were appended from several recordings count their samples anew in each, so their order is unknown.
    is_one_recording = len(spans) and (np.diff(spans[:, 0]) > 0).all() and contents.tmin is not None
    onsets = (spans[:, 0] - 1) / sfreq - starts if is_one_recording else np.full(len(trials), np.nan)
    table = np.asarray(struct.get("trialinfo", []))
    if table.dtype.kind in "biuf" and table.size and not table.size % len(trials):
        columns = dict(enumerate(table.reshape(len(trials), -1).T, 1))
        add_columns(contents, f"{name}.trialinfo", onsets.tolist(), columns)
    elif table.size:
        contents.notes.append("its trialinfo is not a matrix with a row for each trial. Save it as one (table2array).")
    return contents


def _trials(stored: Any, n_channels: int, what: str) -> list[np.ndarray]:
    """Return each trial as (channels, samples). Loading has removed every axis of length 1."""
    is_stacked = isinstance(stored, np.ndarray) and stored.dtype != object and stored.ndim == 2 + (n_channels > 1)
    trials = [np.atleast_2d(np.asarray(trial, np.float64)) for trial in (stored if is_stacked else as_list(stored))]
    if not trials or {trial.shape[:-1] for trial in trials} != {(n_channels,)}:
        raise InputError(
            f"{what} does not have a row for each of the {n_channels} channels in label, as FieldTrip stores its "
            "trials. Correct one of them."
        )
    return trials


def _kinds(names: list[str], header: Any) -> list[str]:
    """Return each channel's kind, by its name and by its type in the original recording's header."""
    header = header if isinstance(header, dict) else {}
    types = dict(zip(texts(header.get("label", [])), texts(header.get("chantype", [])), strict=False))
    stated = (types.get(name, "").lower() for name in names)
    return [
        channel_kind(name) if one in ("", "eeg", "unknown") else _KINDS.get(one, "other")
        for name, one in zip(names, stated, strict=True)
    ]


def _add_events(contents: Contents, struct: Tree, spans: np.ndarray) -> None:
    """Add the events of `ft_read_event`. They count the original recording's samples, which `sampleinfo` places."""
    settings = struct["cfg"] if isinstance(struct.get("cfg"), dict) else {}
    events = records(settings.get("event"), "sample") or records(struct.get("event"), "sample")
    if not (events := [event for event in events if number(event, "sample") is not None]):
        return
    if not len(spans):
        contents.notes.append(
            "it has no sampleinfo, as after resampling, so its events cannot be placed. Give them in seconds in a "
            "table NAME_events.tsv."
        )
        return
    marks = [Mark(float(one["sample"] - spans[0, 0]) / contents.sfreq, text_of(one.get("type"))) for one in events]
    values = [text_of(event.get("value")) for event in events]
    # BrainVision's events keep the names that they have in its own files.
    names = (
        f"{m.name}/{text}" if m.name == "Stimulus" else text or m.name for m, text in zip(marks, values, strict=True)
    )
    contents.events["event"] = [mark._replace(name=name) for mark, name in zip(marks, names, strict=True)]
    contents.optional_events["type"] = marks
