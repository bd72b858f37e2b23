"""Simulated subjects as MNE Raw objects, Epochs and arrays."""

import functools

import mne
import numpy as np
import pandas as pd

from mibench.data.simulated import Simulated

CODES = {"left_hand": 7, "right_hand": 3}  # On purpose, the codes sort in another order than the names.


@functools.cache
def _recording(subject, gaze):
    return next(Simulated(subjects=subject, sessions=1, trials=30, n_chans=8, gaze=gaze).recordings())


def raw_of(subject, gaze=0):
    recording = _recording(subject, gaze)
    info = mne.create_info(list(recording.ch_names), recording.sfreq, "eeg")
    raw = mne.io.RawArray(recording.signals.astype(np.float32).astype(float) * 1e-6, info, verbose="error")
    onsets, names = zip(*((cue.onset, cue.name) for cue in recording.cues), strict=True)
    return raw.set_annotations(mne.Annotations(onsets, 4.1, names))


def epochs_of(subject, /, *, tmin=0.0, preload=True, gaze=0, **metadata):
    raw = raw_of(subject, gaze)
    events, _ = mne.events_from_annotations(raw, CODES, verbose="error")
    table = pd.DataFrame(metadata, index=range(len(events))) if metadata else None
    return mne.Epochs(raw, events, CODES, tmin, 4, baseline=None, preload=preload, metadata=table, verbose="error")


def joined(subjects, **options):
    """Return the Epochs of several subjects as one object, with a `subject` column in its metadata."""
    return mne.concatenate_epochs([epochs_of(one, subject=one, **options) for one in subjects], verbose="error")


def arrays_of(epochs):
    names = {code: name for name, code in epochs.event_id.items()}
    return epochs.get_data(units="uV"), np.array([names[code] for code in epochs.events[:, 2]])
