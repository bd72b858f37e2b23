"""Functions that the tests of readers and folders share."""

import numpy as np

from mibench.data.dataset import Outline
from mibench.data.recordings import Recordings
from mibench.preprocessing.epoching import choose_format, cut
from mibench.preprocessing.preprocessing_config import PreprocessingConfig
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


def cut_all(root, classes=CLASSES, **keys):
    """Return each recording with its unfiltered trials, after the checks that a run makes."""
    dataset = Recordings(root=str(root), classes=classes, **keys)
    found = list(dataset.recordings())
    trial_format = choose_format(PreprocessingConfig(tmin=0), Outline.of(dataset, found[0]))[0]
    return [(recording, cut(recording, PreprocessingConfig(), trial_format)) for recording in found]


def dropped(root, classes=CLASSES, **keys):
    ((_, part),) = cut_all(root, classes, **keys)
    return dict(part.dropped)


def remarks_on(root, classes=CLASSES, **keys):
    return Recordings(root=str(root), classes=classes, **keys).remarks()


def events_of(recording):
    return [(round(event.onset * recording.sfreq), event.name) for event in recording.events]
