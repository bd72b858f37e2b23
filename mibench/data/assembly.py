"""Turns what a reader found into a `Recording`: named channels, microvolts, no bad channel left as it was."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.data.channels import canonical_name, channel_kind, distinct_names, find_channels, site_of
from mibench.data.readers import openbci
from mibench.data.readers.contents import Contents, NotARecording
from mibench.data.recording import Event, Recording
from mibench.data.signal_checks import amplitudes, fill_bad_channels, find_bad_channels, unit_factor

ChannelNames = Sequence[Any] | Mapping[Any, Any] | None
_LARGE_OFFSET = 1000.0  # µV; float32 would round the EEG that rides on more


def name_channels(contents: Contents, given: ChannelNames, source: str) -> None:
    """Apply `dataset.channel_names`, in place: a list names by position, and a mapping renames."""
    rows = [row for row, kind in enumerate(contents.kinds) if kind == "eeg"]
    present = [contents.names[row] for row in rows]
    renamed: dict[int, str] = {}
    if isinstance(given, Mapping):
        for old, new in given.items():
            renamed |= dict.fromkeys(find_channels([str(old)], contents.names)[0], str(new))
        if missing := find_channels([str(old) for old in given], contents.names)[1]:
            contents.notes.append(f"it has no {listing(missing)} for dataset.channel_names to rename.")
    elif given is None:
        if montage := openbci.default_montage(present):
            renamed = dict(zip(rows, montage, strict=True))
            contents.notes.append(
                f"its channels are taken as OpenBCI's default sites ({listing(montage, 16)}). "
                "If yours were elsewhere, list them in dataset.channel_names."
            )
    elif present and all(site_of(canonical_name(name)) for name in present):
        if distinct_names(present) != distinct_names([str(name) for name in given]):
            contents.notes.append("it names its own sites, which a list in dataset.channel_names does not replace.")
    else:
        signal_rows = [row for row, kind in enumerate(contents.kinds) if kind != "trigger"]
        fitting = [one for one in (rows, signal_rows, range(len(contents.names))) if len(one) == len(given)]
        if not fitting:
            raise InputError(
                f"dataset.channel_names has {len(given)} names, and {source} has {len(rows)} EEG channels: "
                f"{listing(present)}. Give one name for each, in order."
            )
        renamed = dict(zip(fitting[0], map(str, given), strict=True))
    for row, name in renamed.items():
        if contents.names[row] in contents.marked_bad:
            contents.marked_bad.append(name)
        contents.names[row], contents.kinds[row] = name, channel_kind(name)


def assemble(
    contents: Contents,
    events: tuple[Event, ...],
    *,
    source: str,
    eog: bool = False,
    channels: Sequence[str] | None = None,
    unit: str | None = None,
) -> Recording:
    """Keeps the EEG, the EOG if `eog`, and any other channel that `channels` names."""
    names, notes = distinct_names(contents.names), list(contents.notes)
    eeg = [row for row, kind in enumerate(contents.kinds) if kind == "eeg"]
    if not eeg or not contents.signals.size:
        raise NotARecording(f"{source} has no EEG samples. Its channels are: {listing(names)}. Give a file with EEG.")
    asked = find_channels(channels, names)[0] if channels else []
    others = [row for row, kind in enumerate(contents.kinds) if kind in ("eog", "other")]
    extra = [row for row in others if row in asked or (eog and contents.kinds[row] == "eog")]
    spare_eog = [row for row in others if row not in extra and contents.kinds[row] == "eog"]
    if eog and "eog" not in contents.kinds:
        notes.append("dataset.eog is ignored: no channel is named or typed as EOG.")
    if left_out := [names[row] for row in others if row not in extra]:
        notes.append(f"not EEG, so left out: {listing(left_out, 8)}.")

    signals = np.asarray(contents.signals[..., eeg + extra, :], dtype=np.float64)
    signals[np.isinf(signals)] = np.nan
    eeg_signals, eeg_names = signals[..., : len(eeg), :], [names[row] for row in eeg]
    spread = amplitudes(eeg_signals, contents.sfreq)
    factor, unit_notes = unit_factor(float(np.median(spread[spread > 0])) if spread.any() else 0.0, contents.unit, unit)
    if factor != 1:
        signals *= factor
    bad, channel_notes = find_bad_channels(eeg_signals, contents.sfreq, eeg_names)
    bad = {names[row]: "marked bad" for row in eeg if contents.names[row] in contents.marked_bad} | bad
    fill_bad_channels(eeg_signals, eeg_names, bad, source)
    for row, index in enumerate(extra, len(eeg)):
        if np.isnan(signals[..., row, :]).all():
            signals[..., row, :] = 0
            notes.append(f"{names[index]} has no values, and is read as zeros.")
    if bad:
        described = listing(f"{name} ({why})" for name, why in bad.items())
        channel_notes.append(f"bad channels, filled in from the nearest good ones if they are used: {described}.")
    has_offset = bool((np.abs(signals[..., ::16]) > _LARGE_OFFSET).mean(axis=-1).max() > 0.25)
    return Recording(
        signals=np.ascontiguousarray(signals, dtype=np.float64 if has_offset else np.float32),
        sfreq=contents.sfreq,
        ch_names=tuple(names[row] for row in eeg + extra),
        events=events,
        tmin=contents.tmin or 0.0,
        source=source,
        spare_eog={names[row]: contents.signals[..., row, :] * factor for row in spare_eog},
        bad_channels=tuple(bad.items()),
        notes=(*notes, *unit_notes, *channel_notes),
    )
