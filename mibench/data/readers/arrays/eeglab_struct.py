"""EEGLAB's `EEG` struct. A `.mat` file may hold it as it is, and a `.set` file has the same fields."""

from typing import Any

import numpy as np

from mibench.core.errors import InputError
from mibench.data.electrodes.names import channel_kind
from mibench.data.readers.arrays.mat_files import Tree, number, records
from mibench.data.readers.common.event_fields import add_fields, text_of
from mibench.data.readers.contents import Contents, Flaw, Mark, numbered_channels
from mibench.data.readers.events.flaws import flagged_spans, flaws_among

SIGNALS, OWN_FIELDS = "data", ("times", "subject", "session", "run", "ica.*")
_BOOKKEEPING = ("latency", "duration", "urevent", "epoch", "init_index", "init_time", "bvtime", "bvmknum")
_NUMERIC_BOUNDARY = {"-99": "seam"}
_REJECTIONS = ("rejmanual", "rejthresh", "rejconst", "rejjp", "rejkurt", "rejfreq", "rejglobal")


def matches(struct: Tree) -> bool:
    return struct.keys() >= {"data", "srate", "nbchan", "pnts", "trials"} and isinstance(struct["data"], np.ndarray)


def read(struct: Tree, name: str, source: str) -> Contents:
    shape = [int(number(struct, field) or 0) for field in ("nbchan", "pnts", "trials")]
    stored, sfreq = np.asarray(struct["data"], np.float64), number(struct, "srate")
    if not sfreq or stored.size != np.prod(shape) or (shape[0] > 1 and len(stored) != shape[0]):
        raise InputError(
            f"{name} in {source} has data of shape {stored.shape}, but its nbchan, pnts and trials are {tuple(shape)} "
            f"and its srate is {sfreq}. Correct them with eeg_checkset, or give the order of the axes in dataset.axes."
        )
    epochs = stored.reshape(shape, order="F").transpose(2, 0, 1)
    names = [text_of(channel.get("labels")) for channel in records(struct.get("chanlocs"), "labels")]
    names = names if len(names) == shape[0] and all(names) else numbered_channels(shape[0])
    signals = epochs if len(epochs) > 1 else epochs[0]
    contents = Contents(signals=signals, sfreq=sfreq, names=names, kinds=list(map(channel_kind, names)))
    contents.tmin = number(struct, "xmin") if len(epochs) > 1 else None
    marks, fields = _events(contents, struct)
    if any(types := [text_of(values.get("type")) for values in fields]):
        contents.events[f"{name}.event.type"] = [m._replace(name=text) for m, text in zip(marks, types, strict=True)]
    add_details(contents, struct)
    return contents


def add_details(contents: Contents, struct: Tree) -> None:
    """Add the further fields of the events, the subject, and what the struct marks as unusable."""
    marks, fields = _events(contents, struct)
    add_fields(contents, marks, [values | {"type": None} for values in fields])  # The types are the default source.
    contents.header_subject = text_of(struct.get("subject"))
    if contents.signals.ndim == 3:
        for name in _REJECTIONS:
            if len(flags := field_values(struct.get("reject"), name)) == len(contents.signals):
                contents.flaws += [Flaw("trial", epoch, epoch, name) for epoch in np.flatnonzero(flags).tolist()]
        return
    contents.flaws += flaws_among(next(iter(contents.events.values()), []), _NUMERIC_BOUNDARY)
    # The mask of clean_rawdata covers the original samples, so it applies only if none were removed.
    kept = field_values(struct.get("etc"), "clean_sample_mask")
    if len(kept) == contents.signals.shape[-1]:
        contents.flaws += flagged_spans(kept == 0, contents.sfreq, "clean_sample_mask")


def field_values(struct: Any, field: str) -> np.ndarray:
    return np.ravel(struct.get(field, []) if isinstance(struct, dict) else [])


def _events(contents: Contents, struct: Tree) -> tuple[list[Mark], list[Tree]]:
    """Return a mark and the fields for each event, or for each epoch.

    An epoch takes each field from the event nearest to its time 0 that has a value for it.
    """
    rate, marks, fields = contents.sfreq, [], []
    for event in records(struct.get("event"), "latency"):
        if (latency := number(event, "latency")) is not None:
            marks.append(
                Mark((latency - 1) / rate, text_of(event.get("type")), (number(event, "duration") or 0) / rate)
            )
            fields.append({name: value for name, value in event.items() if name not in _BOOKKEEPING and text_of(value)})
    if contents.signals.ndim == 2:
        return marks, fields
    n_epochs, _, length = contents.signals.shape
    places = [divmod(round(mark.onset * rate), length) for mark in marks]
    zero, by_epoch = -(contents.tmin or 0) * rate, [Tree() for _ in range(n_epochs)]
    for (epoch, _), values in sorted(zip(places, fields, strict=True), key=lambda pair: abs(pair[0][1] - zero)):
        if 0 <= epoch < n_epochs:
            by_epoch[epoch] = values | by_epoch[epoch]
    return next(iter(contents.events.values()), [Mark(np.nan, "")] * n_epochs), by_epoch
