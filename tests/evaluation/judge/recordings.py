"""Simulated recordings whose channels drift, saved as a lab would save them. None of it uses mibench's code."""

from pathlib import Path

import mne
import numpy as np
from scipy.signal import lfilter

from tests.support import QUIET

SFREQ, NAMES, CLASSES = 128, ["F7", "F8", "C3", "Cz", "C4", "O1"], np.array(["left", "right", "rest"])
OWN = ["dataset=recordings", "dataset.root=data", "dataset.classes=[left,right]", *QUIET]
PERSONAL = [*OWN, "model=tangent_lr", "protocol=within_subject"]


def drifting(seconds, seed, drift=0.5):
    """Return noise as (channels, samples) in µV. Each channel's gain drifts over tens of seconds."""
    rng, n_times = np.random.default_rng(seed), round(seconds * SFREQ)
    knots = rng.normal(0, drift, (len(NAMES), 2 + int(seconds / 20)))
    gains = np.stack([np.interp(np.linspace(0, len(row) - 1, n_times), np.arange(len(row)), row) for row in knots])
    return lfilter([1], [1, -0.8], rng.normal(0, 8, (len(NAMES), n_times))) * np.exp(gains)


def plant(signals, onsets, y, channel, wave, start=0.0):
    """Add `wave` to a channel, `start` seconds after each cue of the second class."""
    for onset in np.asarray(onsets)[np.asarray(y) == 1]:
        signals[NAMES.index(channel), round((onset + start) * SFREQ) :][: len(wave)] += wave
    return signals


def rhythm(seconds, amplitude=60):
    return amplitude * np.sin(2 * np.pi * 11 * np.arange(round(seconds * SFREQ)) / SFREQ)


def _target(name):
    Path("data").mkdir(exist_ok=True)
    return f"data/{name}"


def save_continuous(name, signals, onsets, y):
    raw = mne.io.RawArray(signals * 1e-6, mne.create_info(NAMES, SFREQ, "eeg"), verbose="error")
    raw.set_annotations(mne.Annotations(onsets, 0, CLASSES[y])).save(_target(f"{name}_raw.fif"), verbose="error")


def cut(signals, onsets, seconds):
    return np.stack([signals[:, round(onset * SFREQ) :][:, : round(seconds * SFREQ)] for onset in onsets])


def save_epochs(name, X, y):
    np.savez(_target(f"{name}.npz"), X=X, y=CLASSES[y], sfreq=SFREQ, ch_names=NAMES)


def one_file_per_class(subjects=(1,), swapped=()):
    onsets = 1 + 4 * np.arange(15)
    for subject in subjects:
        for run in (0, 1):
            y = np.full(15, run ^ (subject in swapped))
            save_continuous(f"sub-{subject}_run-{run + 1}", drifting(66, [subject, run]), onsets, y)


def blocks_of_markers(subject=1, n_blocks=20, effect=0):
    """Save a recording with six markers, a second apart, in each block. Return each marker's block."""
    blocks = np.repeat(np.arange(n_blocks), 6)
    onsets = 1 + 10 * blocks + np.tile(np.arange(6), n_blocks)
    y = (np.random.default_rng(subject).permutation(n_blocks) % 2)[blocks]
    signals = plant(drifting(10 * n_blocks + 2, subject), onsets, y, "C3", rhythm(1, effect))
    save_continuous(f"sub-{subject}", signals, onsets, y)
    return blocks


def random_order(subject=1, count=40, spacing=5, drift=0.0):
    """Return the signals, onsets and labels of a recording whose classes are in a random order."""
    onsets, y = 3 + spacing * np.arange(count), np.random.default_rng(subject).permutation(count) % 2
    return drifting(spacing * count + 8, subject, drift), onsets, y


def codes(result, severity=None):
    return {caveat["code"] for caveat in result["caveats"] if severity in (None, caveat["severity"])}


def text_of(result, code):
    return next(caveat["text"] for caveat in result["caveats"] if caveat["code"] == code)
