"""Takes a signal step's MNE object back as a recording, with the cues and the time axis of the original one."""

from dataclasses import replace
from typing import Any

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.data.cleaning.signal_checks import fill_bad_channels
from mibench.data.electrodes.names import distinct_names
from mibench.data.readers.common.mne_objects import MNE_SCALES
from mibench.data.recording import Recording
from mibench.preprocessing.signal.to_mne import CUE, MISSING, cue_onsets, epoch_samples, missing_samples

_MARKED = "touches a span that preprocessing.signal marks as bad"
_CROPPED = "lies in a part that preprocessing.signal has cropped"
_DROPPED = "is dropped by preprocessing.signal"


def check_times(result: Any, recording: Recording) -> None:
    """Raise `InputError` unless each sample or epoch of a step's result can be placed in the recording."""
    if recording.is_epoched:
        _kept_epochs(result, recording)
        return
    start, tolerance = result.first_time, 1.5 / min(result.info["sfreq"], recording.sfreq)
    seconds, marks = result.n_times / result.info["sfreq"], result.annotations
    if not start and abs(seconds - recording.seconds) <= tolerance:
        return
    # Only `crop` moves the first sample. Otherwise the annotations must show that only the end was cut or extended.
    expected = [onset for onset in cue_onsets(recording) if start <= onset < start + seconds - tolerance]
    found = marks.onset[marks.description == CUE]
    have_stayed = len(found) and all(np.abs(found - onset).min() <= tolerance for onset in expected)
    if "BAD boundary" in marks.description or not (start or have_stayed):
        raise InputError(
            f"it returned {seconds:.4g} s for {recording.seconds:.4g} s, so the cues no longer fit the signal. Keep "
            "the length, use raw.crop, or mark what is to be left out with annotations that start with BAD"
        )


def _kept_epochs(epochs: Any, recording: Recording) -> np.ndarray:
    """Return the place in the recording of each of the result's epochs."""
    given, returned = epoch_samples(recording), epochs.events[:, 0]
    if np.isin(returned, given).all():
        return np.searchsorted(given, returned)
    if len(returned) != len(given):
        raise InputError(
            f"it returned {len(returned)} new epochs for {len(given)}, so their classes are unknown. Use epochs.drop"
        )
    return np.arange(len(given))


def from_mne(result: Any, recording: Recording) -> Recording:
    """Return `recording` with the signals of `result`, which has passed `check_times`.

    What was missing stays missing, and so is what the steps marked as bad. Bad channels are interpolated.
    """
    kinds, names = result.get_channel_types(), distinct_names(result.ch_names)
    signals = result.get_data() * np.array([MNE_SCALES.get(kind, 1e6) for kind in kinds])[:, None]
    signals[np.isinf(signals)] = np.nan
    recording = (_placed_epochs if recording.is_epoched else _placed_raw)(result, signals, recording)
    eeg = [row for row, kind in enumerate(kinds) if kind in MNE_SCALES]
    rows = [row for row, name in enumerate(names) if row in eeg or name in recording.ch_names]
    if not eeg:
        raise InputError(f"preprocessing.signal leaves no EEG channel in {recording.source}. Keep some of type eeg.")
    notes, signals = list(recording.notes), recording.signals
    if bad := [names[row] for row in eeg if result.ch_names[row] in result.info["bads"]]:
        filled = signals[..., eeg, :]
        fill_bad_channels(filled, [names[row] for row in eeg], bad, recording.source)
        signals[..., eeg, :] = filled
        notes.append(f"marked as bad by preprocessing.signal, and filled in from the nearest channels: {listing(bad)}.")
    if left_out := [name for row, name in enumerate(names) if row not in rows and kinds[row] != "eog"]:
        notes.append(f"not EEG after preprocessing.signal, so left out: {listing(left_out, 8)}.")
    return replace(
        recording,
        signals=signals[..., rows, :],
        ch_names=tuple(names[row] for row in rows),
        spare_eog={},
        sfreq=float(result.info["sfreq"]),
        l_freq=float(result.info["highpass"]),
        notes=tuple(notes),
    )


def _missing_at(recording: Recording, start: float, sfreq: float, n_times: int) -> np.ndarray:
    """Return whether anything was missing during each of `n_times` samples at `sfreq`, from `start` seconds on."""
    missing = missing_samples(recording)
    counts = np.concatenate([np.zeros((*missing.shape[:-1], 1), dtype=int), missing.cumsum(axis=-1)], axis=-1)
    edges = ((start + np.arange(n_times + 1) / sfreq) * recording.sfreq).round(6).clip(0, missing.shape[-1])
    return counts[..., np.ceil(edges[1:]).astype(int)] > counts[..., edges[:-1].astype(int)]


def _placed_raw(raw: Any, signals: np.ndarray, recording: Recording) -> Recording:
    sfreq, spans = raw.info["sfreq"], list(recording.bad_spans)
    if raw.first_samp:  # The cropped start becomes missing samples, so that every cue keeps its time.
        signals = np.pad(signals, ((0, 0), (raw.first_samp, 0)), constant_values=np.nan)
        spans.insert(0, (0.0, float(raw.first_time), _CROPPED))
    signals[:, _missing_at(recording, 0, sfreq, signals.shape[1])] = np.nan
    for mark in raw.annotations:
        if mark["description"].lower().startswith("bad") and mark["description"] != MISSING:
            first = max(0, round(mark["onset"] * sfreq))
            last = first + max(1, round(mark["duration"] * sfreq))
            rows = [raw.ch_names.index(name) for name in mark.get("ch_names", ())]
            signals[rows or slice(None), first:last] = np.nan
            spans.append((first / sfreq, last / sfreq, _MARKED))
    return replace(recording, signals=signals, bad_spans=tuple(spans))


def _placed_epochs(epochs: Any, signals: np.ndarray, recording: Recording) -> Recording:
    kept, (n_chans, n_times) = _kept_epochs(epochs, recording), signals.shape[1:]
    start = float(epochs.tmin) - round(recording.tmin * recording.sfreq) / recording.sfreq
    placed = np.full((len(recording.signals), n_chans, n_times), np.nan)
    placed[kept] = signals
    placed.transpose(0, 2, 1)[_missing_at(recording, start, epochs.info["sfreq"], n_times)] = np.nan
    dropped = set(range(len(placed))) - set(kept.tolist())
    events = tuple(
        replace(event, fault=event.fault or _DROPPED) if index in dropped else event
        for index, event in enumerate(recording.events)
    )
    return replace(recording, signals=placed, events=events, tmin=recording.tmin + start)
