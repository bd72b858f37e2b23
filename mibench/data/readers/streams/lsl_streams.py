"""The names, kinds and units of an LSL stream's channels. XDF files and live streams describe them in the same way."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mibench.data.electrodes.headsets import layout_of
from mibench.data.electrodes.names import channel_kind
from mibench.data.readers.contents import MICROVOLTS_PER, Contents, numbered_channels, set_aside_by_unit, unit_of

_KINDS = {"eog": "eog", "stim": "trigger", "trg": "trigger", "trigger": "trigger", "marker": "trigger"}


class ChannelDescription(NamedTuple):
    """A channel's entry in the stream's description."""

    label: str = ""
    type: str = ""
    unit: str = ""


def stream_contents(
    signals: np.ndarray, described: Sequence[ChannelDescription], sfreq: float
) -> tuple[Contents, np.ndarray]:
    """Return a stream's (channels, samples) as `Contents`, and each channel's factor for conversion to microvolts.

    `signals` is converted in place.
    """
    if len(described) != len(signals):
        described = [ChannelDescription()] * len(signals)
    headset = None if any(channel.label for channel in described) else layout_of(list(signals), sfreq)
    default_names = headset.names if headset else numbered_channels(len(signals))
    names = [channel.label or name for channel, name in zip(described, default_names, strict=True)]
    types = [channel.type.lower() for channel in described]
    # Some programs call all their channels ExG. Beside channels of the type EEG, it means the auxiliary electrodes.
    eeg_types = ("", "eeg") if "eeg" in types else ("", "exg")
    kinds = [_kind(name, one, eeg_types) for name, one in zip(names, types, strict=True)]
    if "eeg" not in kinds:
        kinds = list(map(channel_kind, names))
    units = [
        unit_of(channel.unit) if kind != "trigger" else None for channel, kind in zip(described, kinds, strict=True)
    ]
    factors = np.array([MICROVOLTS_PER[unit or "uV"] for unit in units])
    signals *= factors[:, None]
    contents = Contents(
        signals=signals,
        sfreq=sfreq,
        names=names,
        kinds=kinds,
        unit=units[kinds.index("eeg")] if "eeg" in kinds else None,
        default_sites=headset.default_sites if headset else None,
    )
    set_aside_by_unit(contents, [channel.unit for channel in described])
    return contents, factors


def _kind(name: str, declared_type: str, eeg_types: Sequence[str]) -> str:
    """Return a channel's kind from its declared type and its name."""
    by_name = channel_kind(name)
    return _KINDS.get(declared_type, by_name if declared_type in eeg_types or by_name != "eeg" else "other")
