"""The channels of an LSL stream, which is described alike in an XDF file and live."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mibench.data.electrodes.headsets import layout_of
from mibench.data.electrodes.names import channel_kind
from mibench.data.readers.contents import MICROVOLTS_PER, Contents, numbered_channels, set_aside_by_unit, unit_of

_KINDS = {"eog": "eog", "stim": "trigger", "trg": "trigger", "trigger": "trigger", "marker": "trigger"}


class Described(NamedTuple):
    """A channel's entry in the stream's description."""

    label: str = ""
    type: str = ""
    unit: str = ""


def stream_contents(signals: np.ndarray, described: Sequence[Described], sfreq: float) -> tuple[Contents, np.ndarray]:
    """(channels, samples) with its names and kinds, and the factors that brought it, in place, to microvolts."""
    if len(described) != len(signals):
        described = [Described()] * len(signals)
    layout = None if any(one.label for one in described) else layout_of(list(signals), sfreq)
    unnamed = layout.names if layout else numbered_channels(len(signals))
    names = [one.label or name for one, name in zip(described, unnamed, strict=True)]
    kinds = [_kind(name, one.type.lower()) for name, one in zip(names, described, strict=True)]
    if "eeg" not in kinds:
        kinds = list(map(channel_kind, names))
    units = [unit_of(one.unit) if kind != "trigger" else None for one, kind in zip(described, kinds, strict=True)]
    factors = np.array([MICROVOLTS_PER[unit or "uV"] for unit in units])
    signals *= factors[:, None]
    contents = Contents(
        signals=signals,
        sfreq=sfreq,
        names=names,
        kinds=kinds,
        unit=units[kinds.index("eeg")] if "eeg" in kinds else None,
        default_sites=layout.default_sites if layout else None,
    )
    set_aside_by_unit(contents, [one.unit for one in described])
    return contents, factors


def _kind(name: str, stated: str) -> str:
    by_name = channel_kind(name)
    return _KINDS.get(stated, by_name if stated in ("", "eeg", "exg") or by_name != "eeg" else "other")
