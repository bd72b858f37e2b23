"""XDF, as LabRecorder writes it: several streams, each with its own timestamps."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mibench.core.errors import InputError, import_extra, listing, suggest
from mibench.data.electrodes.names import channel_kind
from mibench.data.readers.contents import (
    Contents,
    Hints,
    Mark,
    event_name,
)
from mibench.data.readers.events.triggers import add_line, marks_from_values
from mibench.data.readers.lsl_streams import Described, stream_contents
from mibench.data.readers.tables.timestamps import fit_timing, onsets_on_grid
from mibench.data.readers.xdf_chunks import sound_part

XdfStream = dict[str, Any]
_SPARSEST_LINE = 10  # samples a second; below it, each sample is an event
_MOST_CODES = 64


def read(path: Path, hints: Hints) -> list[Contents]:
    pyxdf = import_extra("pyxdf", extra="formats", purpose="Reading XDF")
    source, notes = sound_part(path, hints)
    streams, empty = {}, []
    for stream in pyxdf.load_xdf(source, dejitter_timestamps=False)[0]:
        name = _field(stream["info"], "name")
        if len(stream["time_stamps"]) == 0:
            empty.append(name)
        else:
            streams[f"{name} #{stream['info']['stream_id']}" if name in streams else name] = stream
    chosen = _signal_stream(streams, hints.signals, path.name)
    contents = _signals(streams.pop(chosen), hints, path.name)
    contents.notes += notes
    unused = []
    for name, stream in streams.items():
        if _is_signal(stream) and name.casefold() != (hints.events or "").casefold():
            unused.append(name)
        else:
            _add_markers(contents, name, stream)
    if empty:
        contents.notes.append(f"these streams are empty: {listing(empty)}.")
    if unused:
        contents.notes.append(f"the signals come from '{chosen}', not {listing(unused)}; dataset.signals chooses.")
    return [contents]


def _field(node: Any, *names: str) -> str:
    values = _children(node, *names)
    return str(values[0] or "").strip() if values else ""


def _children(node: Any, *names: str) -> list[Any]:
    found = [node]
    for name in names:
        found = list(found[0].get(name) or []) if found and isinstance(found[0], dict) else []
    return found


def _is_dense(stream: XdfStream) -> bool:
    """Whether it sends a value all the time. The rate that a stream declares is whatever its program's example had."""
    stamps = stream["time_stamps"]
    return len(stamps) > _SPARSEST_LINE and len(stamps) >= _SPARSEST_LINE * np.ptp(stamps)


def _stated_rate(stream: XdfStream) -> float:
    return float(_field(stream["info"], "nominal_srate") or 0)


def _is_typed(stream: XdfStream, kind: str) -> bool:
    stated = _field(stream["info"], "type").lower()
    return stated == "eeg" if kind == "eeg" else channel_kind(stated) == kind


def _is_signal(stream: XdfStream) -> bool:
    series = stream["time_series"]
    if not isinstance(series, np.ndarray) or _is_typed(stream, "trigger"):
        return False
    if _is_typed(stream, "eeg"):
        return True
    if not np.nan_to_num(series % 1).any() and len(np.unique(series[:100_000])) <= _MOST_CODES:
        return series.shape[1] > 1 and _is_dense(stream)
    return _is_dense(stream) or _stated_rate(stream) > 0


def _signal_stream(streams: dict[str, XdfStream], wanted: str | None, source: str) -> str:
    numeric = [name for name, stream in streams.items() if _field(stream["info"], "channel_format") != "string"]
    if wanted is not None:
        if matches := [name for name in numeric if name.casefold() == wanted.casefold()]:
            return matches[0]
        raise InputError(
            f"{source} has no stream of signals named '{wanted}'.{suggest(wanted, numeric)} "
            f"Set dataset.signals to one of: {listing(numeric)}."
        )
    signals = [name for name in numeric if _is_signal(streams[name])]
    typed = [name for name in signals if _is_typed(streams[name], "eeg")]
    rated = [name for name in numeric if _stated_rate(streams[name]) > 0 and not _is_typed(streams[name], "trigger")]
    candidates = typed or [name for name in signals if name in rated] or rated or signals
    if not candidates:
        raise InputError(f"{source} has no stream with signals in it. Check that the EEG stream was recorded.")
    if len(candidates) > 1:
        raise InputError(
            f"{source} has several streams that could be the EEG. Set dataset.signals to one of: {listing(candidates)}."
        )
    return candidates[0]


def _signals(stream: XdfStream, hints: Hints, source: str) -> Contents:
    signals, stamps = np.array(stream["time_series"], dtype=np.float64).T, stream["time_stamps"]
    channels = _children(stream["info"], "desc", "channels", "channel")
    described = [Described(*(_field(one, key) for key in Described._fields)) for one in channels]
    stated_rate = _stated_rate(stream)
    contents, _ = stream_contents(signals, described, stated_rate)
    timing = fit_timing(stamps)
    sfreq = hints.sfreq or stated_rate or (timing and timing.nominal_rate)
    if not sfreq:
        raise InputError(f"{source} states no sampling rate, and its timestamps give none. Set dataset.sfreq, in Hz.")
    return replace(
        contents,
        signals=timing.spread(signals) if timing else signals,
        sfreq=sfreq,
        clock=timing.clock if timing else stamps[0] + np.arange(len(stamps)) / sfreq,
        measured_rate=timing.rate if timing else None,
        is_rate_measured=not (hints.sfreq or stated_rate),
        notes=timing.notes() if timing else [],
    )


def _is_line(stream: XdfStream) -> bool:
    """Whether it repeats its value at a steady rate, as a trigger line does. Else each sample is an event."""
    series, stamps = np.asarray(stream["time_series"]), stream["time_stamps"]
    if len(stamps) < 3 or (series[1:, 0] == series[:-1, 0]).mean() < 0.6:
        return False
    keeps_its_rate = abs((len(stamps) - 1) - _stated_rate(stream) * np.ptp(stamps)) < 0.2 * len(stamps)
    return _is_dense(stream) or (keeps_its_rate and series.dtype.kind != "U")


def _add_markers(contents: Contents, name: str, stream: XdfStream) -> None:
    assert contents.clock is not None
    series, onsets = stream["time_series"], onsets_on_grid(stream["time_stamps"], contents.clock, contents.sfreq)
    is_numeric = isinstance(series, np.ndarray)
    # Codes at a rate, and not typed as markers, may as well be a decoder's answers.
    is_doubtful = is_numeric and _stated_rate(stream) > 0 and not _is_typed(stream, "trigger")
    sources = contents.rival_events if is_doubtful else contents.events
    if not _is_line(stream):
        texts = (",".join(filter(None, map(event_name, sample))) for sample in series)
        sources[name] = [Mark(onset, text) for onset, text in zip(onsets.tolist(), texts, strict=True) if text]
        return
    # It is read at its own rate, and its marks are then moved.
    rate = len(onsets) / max(np.ptp(onsets), 1e-6)
    values = np.asarray(series, dtype=None if is_numeric else object)[:, 0]
    line = Contents(signals=np.empty(0), sfreq=rate, names=[], kinds=[])
    add_line(line, name, values)
    line.as_stored.setdefault(name, marks_from_values(values, rate, zero_is_idle=False))
    for own, found in ((sources, line.events), (contents.as_stored, line.as_stored)):
        own[name] = [Mark(float(onsets[round(mark.onset * rate)]), mark.name) for mark in found[name]]
    contents.notes += line.notes
