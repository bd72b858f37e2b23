"""The struct that g.tec's g.BSanalyze saves, which is usually named `P_C_S`."""

import numpy as np

from mibench.core.errors import InputError
from mibench.data.electrodes.names import channel_kind
from mibench.data.readers.arrays.mat_files import Tree, number, texts
from mibench.data.readers.common.event_fields import text_of
from mibench.data.readers.contents import Contents, Flaw, Mark, numbered_channels

SIGNALS = "data"
OWN_FIELDS = ("attribute.*", "marker.*", "channel.*", "trialnumber", "subjectid", "session", "run", ".*pass", "notch")
_REJECTIONS = ("ARTIFACT", "REMOVE")


def matches(struct: Tree) -> bool:
    return {name.lower() for name in struct} >= {"data", "samplingfrequency", "pretrigger", "numberchannels"}


def read(struct: Tree, name: str, source: str) -> Contents:
    struct = {field.lower(): value for field, value in struct.items()}
    stored, sfreq = np.asarray(struct["data"], np.float64), number(struct, "samplingfrequency")
    n_channels = int(number(struct, "numberchannels") or 0)
    # The axes are (trials, samples, channels), and loading has removed those of length 1.
    stored = stored[..., None] if n_channels == 1 else stored
    if not sfreq or stored.ndim not in (2, 3) or stored.shape[-1] != n_channels:
        raise InputError(
            f"{name} in {source} has data of shape {stored.shape}, {n_channels} channels and a rate of {sfreq}. "
            "g.BSanalyze stores (trials, samples, channels) and their rate. Save it from there again."
        )
    names = texts(struct.get("channelname", []))
    has_names = len(names) == n_channels and all(names) and not all(map(str.isdecimal, names))
    names = names if has_names else numbered_channels(n_channels)
    contents = Contents(signals=stored.swapaxes(-1, -2), sfreq=sfreq, names=names, kinds=list(map(channel_kind, names)))
    contents.header_subject = text_of(struct.get("subjectid"))
    bad = _flags(struct, "channelattribute", n_channels).get("BAD", ())
    contents.marked_bad = [channel for channel, is_bad in zip(names, bad, strict=False) if is_bad]
    if stored.ndim == 2:
        return contents
    contents.tmin = -(number(struct, "pretrigger") or 0) / sfreq
    flags = _flags(struct, "attribute", len(stored))
    if flags:  # This source numbers each trial's attribute from 0, as one-hot labels are numbered in any array.
        rows = np.argmax(list(flags.values()), axis=0)
        contents.alias_events[f"{name}.attribute"] = [Mark(np.nan, str(row)) for row in rows]
    for attribute in _REJECTIONS:
        rejected = np.flatnonzero(flags.pop(attribute, [])).tolist()
        contents.flaws += [Flaw("trial", trial, trial, attribute) for trial in rejected]
    labels = ["/".join(attribute for attribute, row in flags.items() if row[trial]) for trial in range(len(stored))]
    if any(labels):
        contents.events[f"{name}.attributename"] = [Mark(np.nan, label) for label in labels]
    return contents


def _flags(struct: Tree, field: str, count: int) -> dict[str, np.ndarray]:
    """Return each attribute's flag for each of `count` trials or channels, by the attribute's name."""
    names, flags = texts(struct.get(f"{field}name", [])), np.asarray(struct.get(field, []))
    if not names or flags.size != len(names) * count:
        return {}
    return dict(zip(names, flags.reshape(len(names), count) != 0, strict=True))
