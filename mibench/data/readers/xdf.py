"""The reader of XDF files, as LabRecorder writes them: several LSL streams, each with its own timestamps."""

from pathlib import Path

import numpy as np

from mibench.core.errors import InputError, listing, suggest
from mibench.data.electrodes.names import channel_kind
from mibench.data.readers.common.event_fields import add_fields
from mibench.data.readers.contents import (
    Contents,
    Flaw,
    Hints,
    Mark,
    event_name,
)
from mibench.data.readers.events.biosemi import decode_status
from mibench.data.readers.events.triggers import add_trigger_events, marks_from_values
from mibench.data.readers.streams.lsl_streams import stream_contents
from mibench.data.readers.streams.xdf_streams import XdfStream, described_channels, field, load_streams
from mibench.data.readers.tables.time_grid import move_to_grid
from mibench.data.readers.tables.timestamps import fit_timing, onsets_on_grid
from mibench.data.recording import Doubt

# In a stream with fewer samples a second than this, each sample is usually a separate event.
_MIN_CONTINUOUS_RATE = 10
_MAX_CODES = 64


def read(path: Path, hints: Hints) -> list[Contents]:
    streams, notes = load_streams(path, hints)
    chosen = _choose_eeg_stream(streams, hints.signals, path.name)
    contents = _read_eeg_stream(eeg := streams.pop(chosen), hints, path.name)
    contents.notes += notes
    unused = []
    for name, stream in streams.items():
        if _is_signal(stream) and name.casefold() != (hints.events or "").casefold():
            unused.append(name)
        else:
            _add_markers(contents, name, stream)
            hosts = {field(one["info"], "hostname") for one in (eeg, stream)} - {""}
            if len(hosts) > 1 and not (eeg["clock_times"] and stream["clock_times"]):
                text = "the offset to its EEG's clock was not recorded for the streams of another computer, whose times"
                contents.doubts.append(Doubt("guessed_events", f"{text} may all be shifted: {name}."))
    if unused:
        contents.notes.append(f"the signals come from '{chosen}', not {listing(unused)}; dataset.signals chooses.")
    return [contents]


def _is_continuous(stream: XdfStream) -> bool:
    """Whether a stream sends samples continuously, judging by its timestamps.

    The nominal rate is not used, because programs often declare whatever rate their example code had.
    """
    timestamps = stream["time_stamps"]
    return len(timestamps) > _MIN_CONTINUOUS_RATE and len(timestamps) >= _MIN_CONTINUOUS_RATE * np.ptp(timestamps)


def _stated_rate(stream: XdfStream) -> float:
    return float(field(stream["info"], "nominal_srate") or 0)


def _is_declared_as(stream: XdfStream, kind: str) -> bool:
    """Whether the stream's declared type means this channel kind."""
    stated = field(stream["info"], "type").lower()
    return stated == "eeg" if kind == "eeg" else channel_kind(stated) == kind


def _is_signal(stream: XdfStream) -> bool:
    """Whether a stream holds sampled signals, as opposed to markers or trigger codes."""
    series = stream["time_series"]
    if not isinstance(series, np.ndarray) or _is_declared_as(stream, "trigger"):
        return False
    if _is_declared_as(stream, "eeg"):
        return True
    if not np.nan_to_num(series % 1).any() and len(np.unique(series[:100_000])) <= _MAX_CODES:
        return series.shape[1] > 1 and _is_continuous(stream)
    return _is_continuous(stream) or _stated_rate(stream) > 0


def _choose_eeg_stream(streams: dict[str, XdfStream], wanted: str | None, source: str) -> str:
    """Return the name of the EEG stream: the one that `wanted` names, or else the only plausible one."""
    numeric = [name for name, stream in streams.items() if field(stream["info"], "channel_format") != "string"]
    if wanted is not None:
        if matches := [name for name in numeric if name.casefold() == wanted.casefold()]:
            return matches[0]
        raise InputError(
            f"{source} has no stream of signals named '{wanted}'.{suggest(wanted, numeric)} "
            f"Set dataset.signals to one of: {listing(numeric)}."
        )
    signals = [name for name in numeric if _is_signal(streams[name])]
    declared_eeg = [name for name in signals if _is_declared_as(streams[name], "eeg")]
    with_rate = [
        name for name in numeric if _stated_rate(streams[name]) > 0 and not _is_declared_as(streams[name], "trigger")
    ]
    candidates = declared_eeg or [name for name in signals if name in with_rate] or with_rate or signals
    if not candidates:
        raise InputError(f"{source} has no stream with signals in it. Check that the EEG stream was recorded.")
    if len(candidates) > 1:
        raise InputError(
            f"{source} has several streams that could be the EEG. Set dataset.signals to one of: {listing(candidates)}."
        )
    return candidates[0]


def _read_eeg_stream(stream: XdfStream, hints: Hints, source: str) -> Contents:
    """Convert the EEG stream to `Contents`, with its samples on a regular time grid."""
    signals, timestamps = np.array(stream["time_series"], dtype=np.float64).T, stream["time_stamps"]
    stated_rate = _stated_rate(stream)
    contents, _ = stream_contents(signals, described_channels(stream), stated_rate)
    timing = fit_timing(timestamps, restarts := stream.get("restarts", []))
    sfreq = hints.sfreq or stated_rate or (timing and timing.nominal_rate)
    if not sfreq:
        raise InputError(f"{source} states no sampling rate, and its timestamps give none. Set dataset.sfreq, in Hz.")
    contents.sfreq, contents.is_rate_measured = sfreq, not (hints.sfreq or stated_rate)
    _decode_biosemi_triggers(contents)
    contents.clock = timestamps[0] + np.arange(len(timestamps)) / sfreq
    if timing:
        move_to_grid(contents, timing)
        contents.flaws += [Flaw("seam", at, at, "restart") for at in (timing.positions[restarts] / sfreq).tolist()]
    return contents


def _decode_biosemi_triggers(contents: Contents) -> None:
    """BioSemi's program sends its whole status word. Classes that name those whole values still find them."""
    if "Trig1" not in contents.names:
        return
    status = contents.signals[contents.names.index("Trig1")]
    if np.isfinite(status).all():
        contents.as_stored["Trig1"] = marks_from_values(status, contents.sfreq)
        status[:] = decode_status(status)


def _is_trigger_channel(stream: XdfStream) -> bool:
    """Whether a stream repeats its value at a steady rate, as a trigger channel does.

    In any other marker stream, each sample is an event.
    """
    series, timestamps = np.asarray(stream["time_series"]), stream["time_stamps"]
    if len(timestamps) < 3 or (series[1:, 0] == series[:-1, 0]).mean() < 0.6:
        return False
    keeps_its_rate = abs((len(timestamps) - 1) - _stated_rate(stream) * np.ptp(timestamps)) < 0.2 * len(timestamps)
    return _is_continuous(stream) or (keeps_its_rate and series.dtype.kind != "U")


def _add_markers(contents: Contents, name: str, stream: XdfStream) -> None:
    """Add a marker or trigger stream to `contents` as an event source."""
    assert contents.clock is not None
    series, onsets = stream["time_series"], onsets_on_grid(stream["time_stamps"], contents.clock, contents.sfreq)
    is_numeric = isinstance(series, np.ndarray)
    # A numeric stream with a nominal rate that is not declared as markers may be a decoder's output.
    is_doubtful = is_numeric and _stated_rate(stream) > 0 and not _is_declared_as(stream, "trigger")
    event_sources = contents.candidate_events if is_doubtful else contents.events
    if not _is_trigger_channel(stream):
        marks = list(map(Mark, onsets.tolist(), (",".join(filter(None, map(event_name, one))) for one in series)))
        event_sources[name] = [mark for mark in marks if mark.name]
        if len(series[0]) > 1:
            labels = [channel.label for channel in described_channels(stream)]
            has_labels = len(set(labels) - {""}) == len(series[0])
            titles = [f"{name}.{label}" for label in (labels if has_labels else range(1, len(series[0]) + 1))]
            fields = [dict(zip(titles, sample, strict=False)) for sample in series]
            add_fields(contents, [mark._replace(name="") for mark in marks], fields)
        return
    # The stream is decoded at its own rate, and its events are then moved to the EEG's time axis.
    rate = len(onsets) / max(np.ptp(onsets), 1e-6)
    values = np.asarray(series, dtype=None if is_numeric else object)[:, 0]
    decoded = Contents(signals=np.empty(0), sfreq=rate, names=[], kinds=[])
    add_trigger_events(decoded, name, values)
    decoded.as_stored.setdefault(name, marks_from_values(values, rate, zero_is_idle=False))
    for target, decoded_events in ((event_sources, decoded.events), (contents.as_stored, decoded.as_stored)):
        target[name] = [Mark(float(onsets[round(mark.onset * rate)]), mark.name) for mark in decoded_events[name]]
    contents.notes += decoded.notes
