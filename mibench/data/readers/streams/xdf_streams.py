"""The streams of an XDF file, on one clock and with the parts of a restarted stream joined."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from mibench.core.errors import import_extra, listing
from mibench.data.electrodes.headsets import UNIX_TIME
from mibench.data.readers.contents import Hints
from mibench.data.readers.streams.lsl_streams import ChannelDescription
from mibench.data.readers.streams.xdf_chunks import undamaged_part

XdfStream = dict[str, Any]
_SAME_STREAM = ("name", "type", "channel_count", "nominal_srate", "channel_format")


def load_streams(path: Path, hints: Hints) -> tuple[dict[str, XdfStream], list[str]]:
    """Return the streams that have samples by their names, and notes. A name that repeats gets the stream's number.

    A joined stream has the rows at which it was restarted under "restarts".
    """
    found, notes = _on_one_clock(path, hints)
    streams: dict[str, XdfStream] = {}
    for stream in (stream for stream in found if len(stream["time_stamps"])):
        name = field(stream["info"], "name")
        streams[f"{name} #{stream['info']['stream_id']}" if name in streams else name] = stream
    if empty := [field(stream["info"], "name") for stream in found if not len(stream["time_stamps"])]:
        notes.append(f"these streams are empty: {listing(empty)}.")
    alike: dict[tuple[str, ...], list[str]] = {}
    asked = [(hints.signals or "").casefold(), (hints.events or "").casefold()]
    for name, stream in streams.items():
        labels = (channel.label for channel in described_channels(stream))
        alike.setdefault((*(field(stream["info"], key) for key in _SAME_STREAM), *labels), []).append(name)
    for first, *later in alike.values():
        parts = sorted((streams[name] for name in (first, *later)), key=lambda part: part["time_stamps"][0])
        # Two streams that run at the same time come from two devices.
        take_turns = all(a["time_stamps"][-1] < b["time_stamps"][0] for a, b in pairwise(parts))
        if later and take_turns and not any(name.casefold() in asked for name in later):
            streams = {name: stream for name, stream in streams.items() if name not in later} | {first: _joined(parts)}
            notes.append(f"these streams were restarted, and the parts of each are read as one: {first}.")
    return streams, notes


def _on_one_clock(path: Path, hints: Hints) -> tuple[list[XdfStream], list[str]]:
    """Load the streams with the offsets between the computers' clocks removed.

    Those offsets are measured on LSL's clock. Some programs, such as Muse's, stamp their samples in Unix time instead.
    Extrapolating the offsets' drift that far would move each such stream by a different amount, of up to hours.
    """
    pyxdf = import_extra("pyxdf", extra="formats", purpose="Reading XDF")
    source, notes = undamaged_part(path, hints)
    streams = pyxdf.load_xdf(source, dejitter_timestamps=False)[0]
    is_unix = [
        bool(len(one["time_stamps"]) and one["clock_times"])
        and abs(one["time_stamps"][0] - one["clock_values"][0] - one["clock_times"][0]) > UNIX_TIME
        for one in streams
    ]
    if any(is_unix):
        stamped = pyxdf.load_xdf(undamaged_part(path, hints)[0], dejitter_timestamps=False, synchronize_clocks=False)[0]
        streams = [own if keep else synced for own, synced, keep in zip(stamped, streams, is_unix, strict=True)]
    return streams, notes


def _joined(parts: list[XdfStream]) -> XdfStream:
    series = [part["time_series"] for part in parts]
    return parts[0] | {
        "time_series": np.concatenate(series)
        if isinstance(series[0], np.ndarray)
        else [row for one in series for row in one],
        "time_stamps": np.concatenate([part["time_stamps"] for part in parts]),
        "restarts": np.cumsum(list(map(len, series)))[:-1].tolist(),
    }


def described_channels(stream: XdfStream) -> list[ChannelDescription]:
    channels = _children(stream["info"], "desc", "channels", "channel")
    return [ChannelDescription(*(field(one, key) for key in ChannelDescription._fields)) for one in channels]


def field(node: Any, *names: str) -> str:
    """Return the text at a path of element names in pyxdf's parsed XML, or "" if there is none."""
    values = _children(node, *names)
    return str(values[0] or "").strip() if values else ""


def _children(node: Any, *names: str) -> list[Any]:
    """Return the elements at a path of element names in pyxdf's parsed XML."""
    found = [node]
    for name in names:
        found = list(found[0].get(name) or []) if found and isinstance(found[0], dict) else []
    return found
