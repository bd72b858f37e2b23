"""Slow potentials at the electrodes near the eyes, which show where a person looks."""

from collections.abc import Sequence

import numpy as np

from mibench.data.electrodes.caps import matched_site
from mibench.data.electrodes.names import is_eog
from mibench.data.recording import Event, Recording

# Frontal pairs of left and right electrodes, in order of preference.
_PAIRS = (("F9", "F10"), ("F7", "F8"), ("AF7", "AF8"), ("FT7", "FT8"), ("Fp1", "Fp2"), ("AF3", "AF4"), ("F5", "F6"))
_SEGMENT_SECONDS, _MOST_SEGMENTS = 0.1, 60


def frontal_pair(ch_names: Sequence[str]) -> list[str]:
    """Return the outermost frontal pair that is present, with the left electrode first. It is empty if none is."""
    names = {matched_site(name) or name: name for name in ch_names}
    return next(([names[site] for site in pair] for pair in _PAIRS if set(pair) <= names.keys()), [])


def forehead_channels(ch_names: Sequence[str]) -> list[str]:
    return [name for name in ch_names if (matched_site(name) or name) in ("Fp1", "Fp2", "Fpz")]


def eye_channels(ch_names: Sequence[str]) -> list[str]:
    """Return the EOG channels, the outermost frontal pair that is present, and Fp1, Fp2 and Fpz."""
    frontal = {*frontal_pair(ch_names), *forehead_channels(ch_names)}
    return [name for name in dict.fromkeys(ch_names) if is_eog(name) or name in frontal]


def equal_segment_means(signals: np.ndarray, count: int) -> np.ndarray:
    """Return the means of `count` segments. As in `np.array_split`, the first ones take the leftover samples."""
    size, longer = divmod(signals.shape[-1], count)
    edge, shape = longer * (size + 1), signals.shape[:-1]
    parts = (
        signals[..., :edge].reshape(*shape, longer, size + 1),
        signals[..., edge:].reshape(*shape, count - longer, size),
    )
    return np.concatenate([part.mean(axis=-1) for part in parts], axis=-1)


def slow_potentials(signals: np.ndarray, seconds: float) -> np.ndarray:
    """Return the mean of each later segment minus that of the first, for signals that last `seconds`.

    The segments last about 100 ms, but there are at least 2 and at most 60 of them.
    """
    means = equal_segment_means(signals, max(2, min(_MOST_SEGMENTS, round(seconds / _SEGMENT_SECONDS))))
    return means[..., 1:] - means[..., :1]


def eye_potentials(
    recording: Recording, channels: Sequence[str], cues: Sequence[Event], tmin: float, seconds: float
) -> np.ndarray:
    """Return the slow potentials of `channels` in each cue's trial, as (cues, features).

    They come from the unfiltered recording. A channel that the recording lacks counts as flat.
    """
    present = {name: recording.signals[..., row, :] for row, name in enumerate(recording.ch_names)}
    present |= recording.spare_eog
    flat = np.zeros_like(recording.signals[..., 0, :])
    signals = np.stack([present.get(name, flat) for name in channels], axis=-2)
    samples = np.arange(max(_MOST_SEGMENTS, round(seconds * recording.sfreq)), dtype=float)
    samples *= seconds * recording.sfreq / len(samples)

    def indices(start: float) -> np.ndarray:
        return np.round(samples + start * recording.sfreq).astype(int).clip(0, signals.shape[-1] - 1)

    if recording.is_epoched:
        trials = signals[recording.indices_of(cues)][..., indices(tmin - recording.tmin)]
    else:
        trials = np.stack([signals[:, indices(cue.onset + tmin)] for cue in cues])
    return np.nan_to_num(slow_potentials(trials.astype(float), seconds)).reshape(len(cues), -1).astype(np.float32)
