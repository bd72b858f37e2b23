"""Conversion of the `X` of a scikit-learn estimator to one epoched `Recording`.

No trial is dropped, and each trial is converted independently of the others.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.data.cleaning.channel_naming import name_channels
from mibench.data.cleaning.signal_checks import fill_bad_channels
from mibench.data.electrodes.names import channel_kind, distinct_names, find_channels
from mibench.data.readers.contents import Contents, numbered_channels
from mibench.data.readers.python_objects import from_mne, is_mne
from mibench.data.recording import Event, Recording

_SHAPE = "X must be MNE Epochs, or an array (trials, channels, samples) in microvolts"


@dataclass(frozen=True)
class ArrayFacts:
    """The metadata that MNE Epochs carry and a plain array lacks."""

    sfreq: float | None
    ch_names: Sequence[str] | None
    tmin: float = 0.0
    kinds: Sequence[str] | None = None


@dataclass(frozen=True)
class Batch:
    """The trials in one `X`, with their metadata."""

    recording: Recording  # Its events are named as in the Epochs.
    ids: dict[str, list[str]]  # Each trial's subject, session and run, where the Epochs' metadata has them.
    facts: ArrayFacts  # These can be used to read a later `X` that is a plain array.


def read_batch(X: Any, facts: ArrayFacts, extra_channels: Sequence[str] | None) -> Batch:
    """Read Epochs, a list of Epochs or an array. Keep the EEG channels, and any others in `extra_channels`."""
    # scikit-learn indexes Epochs one row at a time, and passes on a list of them.
    pieces = [X] if is_mne(X) else X if isinstance(X, list | tuple) and X and all(map(is_mne, X)) else []
    contents, ids = _joined([from_mne(piece, "X") for piece in pieces]) if pieces else (_from_array(X, facts), {})
    name_channels(contents, None, extra_channels, "X")
    names = distinct_names(contents.names)
    asked = find_channels(extra_channels, names)[0] if extra_channels else []
    rows = [row for row, kind in enumerate(contents.kinds) if kind == "eeg" or row in asked]
    if not rows:
        raise InputError(f"X has no EEG channel among {listing(names)}. Name some with dataset.channels=[...].")
    signals, kept = contents.signals[:, rows], [names[row] for row in rows]
    if bad := [names[row] for row in rows if contents.names[row] in contents.marked_bad]:
        for trial in signals:
            fill_bad_channels(trial, kept, bad, "X")
    if not (is_finite := np.isfinite(signals).all(axis=(1, 2))).all():
        raise InputError(f"X has NaN or infinite values in row {listing(np.flatnonzero(~is_finite))}. Leave those out.")
    labels = [mark.name for marks in contents.events.values() for mark in marks] or [""] * len(signals)
    events, tmin = tuple(Event(np.nan, label, "cue") for label in labels), contents.tmin or 0.0
    eog = {names[row]: contents.signals[:, row] for row, kind in enumerate(contents.kinds) if kind == "eog"}
    recording = Recording(
        signals=signals, sfreq=contents.sfreq, ch_names=tuple(kept), events=events, tmin=tmin, source="X"
    )
    return Batch(
        replace(
            recording, notes=tuple(contents.notes), spare_eog={name: eog[name] for name in eog if name not in kept}
        ),
        ids,
        ArrayFacts(contents.sfreq, contents.names, tmin, contents.kinds),
    )


def _joined(pieces: list[tuple[Contents, dict[str, list[str]]]]) -> tuple[Contents, dict[str, list[str]]]:
    """Concatenate several Epochs. Only the ids that all of them have are kept."""
    parts, (first, roles) = [contents for contents, _ in pieces], pieces[0]
    if any(part.signals.ndim != 3 for part in parts):
        raise InputError(f"{_SHAPE}, and not Raw. Cut it with mne.Epochs, or give it to mibench.run as data=.")
    if len({(part.sfreq, part.tmin, part.signals.shape[2], *part.names) for part in parts}) > 1:
        raise InputError("The Epochs in X differ in their rate, times or channels. Make them alike.")
    joined = replace(
        first,
        signals=np.concatenate([part.signals for part in parts]),
        events={name: [mark for part in parts for mark in part.events[name]] for name in first.events},
        marked_bad=[name for part in parts for name in part.marked_bad],
    )
    shared = [role for role in roles if all(role in ids for _, ids in pieces)]
    return joined, {role: [value for _, ids in pieces for value in ids[role]] for role in shared}


def _from_array(X: Any, facts: ArrayFacts) -> Contents:
    try:
        signals = np.asarray(X, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{_SHAPE}, with trials of one shape.") from error
    if signals.ndim != 3 or not signals.size:
        raise InputError(f"{_SHAPE}. Its shape is {signals.shape}.")
    if facts.sfreq is None:
        raise InputError("An array does not say its rate. Give it in Hz, as in mibench.estimator(..., sfreq=250).")
    names = numbered_channels(signals.shape[1]) if facts.ch_names is None else list(map(str, facts.ch_names))
    if len(names) != signals.shape[1]:
        raise InputError(f"{_SHAPE}. Its shape is {signals.shape}, and there are {len(names)} channel names.")
    kinds = list(facts.kinds or map(channel_kind, names))
    return Contents(signals=signals, sfreq=float(facts.sfreq), names=names, kinds=kinds, tmin=facts.tmin)
