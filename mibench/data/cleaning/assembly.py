"""Assembly of a `Recording` from a reader's output: scaled to microvolts, with bad channels and spans handled."""

from collections.abc import Sequence

import numpy as np

from mibench.core.errors import listing
from mibench.data.cleaning.bad_spans import apply_flaws
from mibench.data.cleaning.signal_checks import (
    amplitudes,
    fill_bad_channels,
    find_bad_channels,
    typical_amplitude,
    unit_factor,
)
from mibench.data.electrodes.names import distinct_names, find_channels
from mibench.data.readers.contents import Contents, NotARecording
from mibench.data.recording import Event, Recording

_LARGE_OFFSET = 1000.0  # In µV. With a larger DC offset, float32 would lose precision of the EEG.


def assemble(
    contents: Contents,
    events: tuple[Event, ...],
    *,
    source: str,
    eog: bool = False,
    channels: Sequence[str] | None = None,
    unit: str | None = None,
    drop_artifacts: bool = True,
) -> Recording:
    """Build a recording of the EEG channels, the EOG channels if `eog`, and any others that `channels` names.

    Bad spans become NaN, in `contents` too, and bad channels are interpolated. `source` is the file's name in messages.
    """
    events, bad_spans = apply_flaws(contents, events, drop_artifacts=drop_artifacts)
    names, notes, eeg = distinct_names(contents.names), list(contents.notes), contents.eeg_rows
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
    channel_amplitudes = amplitudes(eeg_signals, contents.sfreq)
    factor, unit_notes = unit_factor(typical_amplitude(channel_amplitudes), contents.unit, unit)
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
        tmin=(contents.tmin or 0.0) if contents.signals.ndim == 3 else 0.0,
        knows_cue=contents.signals.ndim == 2 or contents.tmin is not None,
        likely_tmin=contents.likely_tmin,
        cue_delay=contents.cue_delay,
        bad_spans=bad_spans,
        doubts=tuple(contents.doubts),
        source=source,
        spare_eog={names[row]: contents.signals[..., row, :] * factor for row in spare_eog},
        bad_channels=tuple(bad.items()),
        notes=(*notes, *unit_notes, *channel_notes),
    )
