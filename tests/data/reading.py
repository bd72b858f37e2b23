"""What the tests of readers share."""

import numpy as np

from mibench.data.recordings import Recordings
from tests.data.writers import CLASSES


def read_all(root, classes=CLASSES, **keys):
    return list(Recordings(root=str(root), classes=classes, **keys).recordings())


def read_one(root, classes=CLASSES, **keys):
    (recording,) = read_all(root, classes, **keys)
    return recording


def trials_of(recording, names):
    signals = recording.signals[..., [recording.ch_names.index(name) for name in names], :]
    if recording.is_epoched:
        return signals
    starts = [round(cue.onset * recording.sfreq) for cue in recording.cues]
    return np.stack([signals[:, start : start + round(4 * recording.sfreq)] for start in starts])


def assert_same_trials(recording, sample, atol=0.01):
    assert recording.sfreq == sample.sfreq
    assert sorted(recording.ch_names) == sorted(sample.names)
    assert [cue.label for cue in recording.cues] == sample.labels
    np.testing.assert_allclose(trials_of(recording, sample.names), sample.trials, atol=atol, rtol=0)


def notes_of(*recordings):
    return " ".join(note for recording in recordings for note in recording.notes)
