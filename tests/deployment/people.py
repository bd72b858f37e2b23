"""Simulates a person who is not in the training data of any model here, and writes recordings to files."""

from dataclasses import replace

import mne
import numpy as np

from mibench.data.simulated import Simulated

TRAINING = ["dataset.subjects=1-5", "dataset.sessions=1", "dataset.trials=24", "dataset.n_chans=8", "jobs=1"]


def new_person(session=1, trials=24, **settings):
    """Return a recording of a new person. Their channel gains differ from all in training, so a model must adapt."""
    (recording,) = Simulated(subjects=9, sessions=[session], trials=trials, n_chans=8, **settings).recordings()
    return replace(recording, signals=recording.signals * np.array([[3, 2, 9, 2, 3, 4, 2, 3]]).T)


def only(recording, label):
    """Return a recording of just the trials of one class, each with the 3 s before its cue."""
    firsts = [round((cue.onset - 3) * recording.sfreq) for cue in recording.cues if cue.label == label]
    length, cue = round(7.1 * recording.sfreq), next(cue for cue in recording.cues if cue.label == label)
    events = tuple(replace(cue, onset=3 + number * length / recording.sfreq) for number in range(len(firsts)))
    signals = np.hstack(
        [*(recording.signals[:, first : first + length] for first in firsts), recording.signals[:, :160]]
    )
    return replace(recording, signals=signals, events=events)


def swapped(recording):
    """Return the recording with left and right swapped. A model can learn that only from this person's labels."""
    other = {"left_hand": "right_hand", "right_hand": "left_hand"}
    return replace(
        recording, events=tuple(replace(cue, name=other[cue.name], label=other[cue.name]) for cue in recording.events)
    )


def write(path, recording):
    raw = mne.io.RawArray(
        recording.signals * 1e-6, mne.create_info(list(recording.ch_names), recording.sfreq, "eeg"), verbose="error"
    )
    raw.set_annotations(mne.Annotations([e.onset for e in recording.events], 0, [e.name for e in recording.events]))
    raw.save(path, fmt="double", overwrite=True, verbose="error")
    return path


def accuracy(table):
    return (table.label == table.predicted).mean()
