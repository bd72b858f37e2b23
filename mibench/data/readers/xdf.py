"""XDF, as LabRecorder writes it: several streams, each with its own timestamps."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from mibench.core.errors import InputError, import_extra, listing, suggest
from mibench.data.channels import channel_kind
from mibench.data.readers.contents import MICROVOLTS_PER, Contents, Hints, Mark, event_name, numbered_channels, unit_of
from mibench.data.readers.guards import check_complete, check_shape
from mibench.data.readers.timestamps import fit_timing, onsets_on_grid
from mibench.data.readers.triggers import marks_from_values

Stream = dict[str, Any]
_STREAM_HEADER, _SAMPLES = 2, 3
_KINDS = {"eog": "eog", "stim": "trigger", "trg": "trigger", "trigger": "trigger", "marker": "trigger"}


def read(path: Path, hints: Hints) -> list[Contents]:
    pyxdf = import_extra("pyxdf", extra="formats", purpose="Reading XDF")
    _check_chunks(path)
    streams, empty = {}, []
    for stream in pyxdf.load_xdf(path, dejitter_timestamps=False)[0]:
        name = _field(stream["info"], "name")
        if len(stream["time_stamps"]) == 0:
            empty.append(name)
        else:
            streams[f"{name} #{stream['info']['stream_id']}" if name in streams else name] = stream
    chosen = _signal_stream(streams, hints.signals, path.name)
    contents = _signals(streams.pop(chosen), hints, path.name)
    assert contents.clock is not None
    unused = []
    for name, stream in streams.items():
        if _is_signal(stream) and name != hints.events:
            unused.append(name)
        else:
            onsets = onsets_on_grid(stream["time_stamps"], contents.clock, contents.sfreq)
            contents.events[name] = _marks(stream, onsets.tolist())
    if empty:
        contents.notes.append(f"these streams are empty: {listing(empty)}.")
    if unused:
        contents.notes.append(f"the signals come from '{chosen}', not {listing(unused)}; dataset.signals chooses.")
    return [contents]


def _check_chunks(path: Path) -> None:
    """Refuse a cut or oversized chunk. pyxdf fills the one with stale bytes, and allocates the other."""
    size, channels = path.stat().st_size, {}
    with path.open("rb") as file:
        if file.read(4) != b"XDF:":
            raise InputError(f"{path.name} does not start as an XDF file does. Copy or export it again.")
        while width := file.read(1):
            if width[0] not in (1, 4, 8):
                raise InputError(f"{path.name} is damaged at byte {file.tell():,}. Copy or export it again.")
            length = int.from_bytes(file.read(width[0]), "little")
            end = file.tell() + max(length, 2)
            check_complete(path.name, end, size)
            tag, stream = int.from_bytes(file.read(2), "little"), file.read(4)
            if tag == _STREAM_HEADER and (count := re.search(rb"<channel_count>\s*(\d+)", file.read(length))):
                channels[stream] = int(count[1])
                check_shape(path.name, (), max(1, channels[stream]))
            elif tag == _SAMPLES:
                samples = int.from_bytes(file.read(file.read(1)[0]), "little")
                check_complete(f"A chunk of {path.name}", samples * channels.get(stream, 1), length)
            file.seek(end)


def _field(node: Any, *names: str) -> str:
    values = _children(node, *names)
    return str(values[0] or "").strip() if values else ""


def _children(node: Any, *names: str) -> list[Any]:
    found = [node]
    for name in names:
        found = list(found[0].get(name) or []) if found and isinstance(found[0], dict) else []
    return found


def _is_signal(stream: Stream) -> bool:
    info = stream["info"]
    if _field(info, "channel_format") == "string" or channel_kind(_field(info, "type")) == "trigger":
        return False
    return float(_field(info, "nominal_srate") or 0) > 0 or _field(info, "type").lower() == "eeg"


def _signal_stream(streams: dict[str, Stream], wanted: str | None, source: str) -> str:
    numeric = [name for name, stream in streams.items() if _field(stream["info"], "channel_format") != "string"]
    if wanted is not None:
        if matches := [name for name in numeric if name.casefold() == wanted.casefold()]:
            return matches[0]
        raise InputError(
            f"{source} has no stream of signals named '{wanted}'.{suggest(wanted, numeric)} "
            f"Set dataset.signals to one of: {listing(numeric)}."
        )
    signals = [name for name in numeric if _is_signal(streams[name])]
    candidates = [name for name in signals if _field(streams[name]["info"], "type").lower() == "eeg"] or signals
    if not candidates:
        raise InputError(f"{source} has no stream with signals in it. Check that the EEG stream was recorded.")
    if len(candidates) > 1:
        raise InputError(
            f"{source} has several streams that could be the EEG. Set dataset.signals to one of: {listing(candidates)}."
        )
    return candidates[0]


def _signals(stream: Stream, hints: Hints, source: str) -> Contents:
    signals, stamps = np.array(stream["time_series"], dtype=np.float64).T, stream["time_stamps"]
    described = _children(stream["info"], "desc", "channels", "channel")
    if len(described) != len(signals):
        described = [None] * len(signals)
    names = [_field(one, "label") or name for one, name in zip(described, numbered_channels(len(signals)), strict=True)]
    kinds = [_kind(name, _field(one, "type").lower()) for name, one in zip(names, described, strict=True)]
    if "eeg" not in kinds:
        kinds = list(map(channel_kind, names))
    units = [
        unit_of(_field(one, "unit")) if kind != "trigger" else None for one, kind in zip(described, kinds, strict=True)
    ]
    signals *= np.array([MICROVOLTS_PER[unit or "uV"] for unit in units])[:, None]

    timing = fit_timing(stamps)
    sfreq = hints.sfreq or float(_field(stream["info"], "nominal_srate") or 0) or (timing and timing.nominal_rate)
    if not sfreq:
        raise InputError(f"{source} states no sampling rate, and its timestamps give none. Set dataset.sfreq, in Hz.")
    return Contents(
        signals=timing.spread(signals) if timing else signals,
        sfreq=sfreq,
        names=names,
        kinds=kinds,
        unit=units[kinds.index("eeg")] if "eeg" in kinds else None,
        clock=timing.clock if timing else stamps[0] + np.arange(len(stamps)) / sfreq,
        notes=timing.notes(sfreq) if timing else [],
    )


def _kind(name: str, stated: str) -> str:
    by_name = channel_kind(name)
    return _KINDS.get(stated, by_name if stated in ("", "eeg", "exg") or by_name != "eeg" else "other")


def _marks(stream: Stream, onsets: list[float]) -> list[Mark]:
    series = stream["time_series"]
    if isinstance(series, np.ndarray) and float(_field(stream["info"], "nominal_srate") or 0) > 0:
        return [Mark(onsets[round(mark.onset)], mark.name) for mark in marks_from_values(series[:, 0], 1.0)]
    names = (",".join(filter(None, map(event_name, sample))) for sample in series)
    return [Mark(onset, name) for onset, name in zip(onsets, names, strict=True) if name]
