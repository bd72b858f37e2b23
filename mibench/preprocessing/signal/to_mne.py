"""Converts a recording to the MNE `Raw` or `Epochs` that a signal step is given. Nothing in it names a class."""

from typing import Any

import numpy as np

from mibench.data.electrodes.caps import cap_direction
from mibench.data.electrodes.names import channel_kind
from mibench.data.readers.events.flaws import true_runs
from mibench.data.recording import Recording
from mibench.preprocessing.filters import bridge_gaps

CUE, MISSING = "cue", "BAD_missing"
_HEAD_RADIUS = 0.095  # In metres.
_FIRST_EPOCH_SAMPLE = 1_000_000  # MNE numbers the epochs of a new array from 0, and these must be told from those.


def with_eog(recording: Recording) -> tuple[list[str], np.ndarray]:
    """Return the names and the signals of the recording's channels, followed by its spare EOG channels."""
    eog = [signal[..., None, :] for signal in recording.spare_eog.values()]
    signals = np.concatenate([recording.signals, *eog], axis=-2, dtype=float)
    return [*recording.ch_names, *recording.spare_eog], signals


def missing_samples(recording: Recording) -> np.ndarray:
    return ~np.isfinite(recording.signals).all(axis=-2)


def epoch_samples(recording: Recording) -> np.ndarray:
    """Return the made-up event sample of each epoch, by which it is recognised after a step."""
    return _FIRST_EPOCH_SAMPLE + np.arange(len(recording.signals)) * recording.signals.shape[-1]


def to_mne(recording: Recording) -> Any:
    """Return the recording in volts, with standard electrode positions.

    Every cue is called "cue", and all other events are left out, because they can reveal the class. Missing samples are
    bridged by straight lines, and annotated as bad.
    """
    import mne

    names, signals = with_eog(recording)
    volts = (signals if np.isfinite(signals).all() else bridge_gaps(signals)) * 1e-6
    kinds = [kind if (kind := channel_kind(name)) in ("eeg", "eog") else "misc" for name in names]
    info = mne.create_info(names, recording.sfreq, kinds)
    info.set_montage(
        _montage([name for name, kind in zip(names, kinds, strict=True) if kind == "eeg"]), on_missing="ignore"
    )
    if recording.is_epoched:
        events = np.column_stack([samples := epoch_samples(recording), 0 * samples, 0 * samples + 1])
        return mne.EpochsArray(volts, info, events, recording.tmin, {CUE: 1}, baseline=None)
    gaps = (true_runs(missing_samples(recording)) / recording.sfreq).tolist()
    marks = [(onset, 0.0, CUE) for onset in cue_onsets(recording)]
    marks += [(start, end - start, MISSING) for start, end in gaps]
    annotations = mne.Annotations(*zip(*marks, strict=True)) if marks else None
    return mne.io.RawArray(volts, info).set_annotations(annotations)


def cue_onsets(recording: Recording) -> list[float]:
    return [cue.onset for cue in recording.cues if 0 <= cue.onset < recording.seconds]


def _montage(names: list[str]) -> Any:
    from mne import channels

    if on_cap := {name: _HEAD_RADIUS * point for name in names if (point := cap_direction(name)) is not None}:
        return channels.make_dig_montage(on_cap, coord_frame="head")
    is_renamed = "colin27_1005" in channels.get_builtin_montages()  # MNE 1.13 gave the same positions a new name.
    return channels.make_standard_montage("colin27_1005" if is_renamed else "standard_1005")
