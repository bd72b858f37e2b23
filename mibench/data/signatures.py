"""Signatures of trials: a few hundred bits that a filtered, resampled or re-referenced copy of a trial keeps.

Each bit says whether the power at one frequency, in one window of the trial, is above that at the neighbouring
frequencies. That fine structure of a spectrum is random, so it differs between any two trials, and a filter's smooth
gain hardly changes it. It is taken from the difference of two channels, which does not depend on the reference.

The bits hold no amplitude and no phase, so the signal cannot be recovered from them. Saved models store them. After any
change to how they are computed, `_VERSION` must be raised, and the earlier computation must be kept for those models.
"""

import functools
from collections.abc import Sequence

import numpy as np

from mibench.data.electrodes.names import canonical_name

_VERSION = 1
_PAIRS = 8  # The bits of all pairs of channels at one frequency fill a byte.
_MOST_SECONDS, _SHORT_WINDOW_SECONDS = 4.0, 1.0
_STEPS_PER_WINDOW = 4
_HIGHEST_HZ = 40
_FIRST_BIN, _NEIGHBOUR = 2, 2  # Under a Hann window, bins are nearly independent from a distance of 2 on.


@functools.lru_cache(maxsize=8)
def signature_channels(ch_names: tuple[str, ...]) -> list[str]:
    """Return the channels that signatures are computed from. They do not depend on the order of `ch_names`."""
    ordered = sorted(ch_names, key=lambda name: canonical_name(name).lower())
    return [ordered[index] for index in np.linspace(0, len(ordered) - 1, min(len(ordered), 2 * _PAIRS)).astype(int)]


def kind_of(ch_names: Sequence[str], seconds: float) -> str:
    """Return a text that is equal for two sets of trials if their signatures can be compared."""
    channels = " ".join(map(canonical_name, signature_channels(tuple(ch_names))))
    return f"version {_VERSION}, {min(seconds, _MOST_SECONDS):.2f} s, {channels}"


def _pair_differences(trials: np.ndarray) -> np.ndarray:
    """Return up to `_PAIRS` differences of two channels, which share as few channels as possible."""
    count = trials.shape[1]
    if count == 1:
        return trials
    first = np.arange(min(count, _PAIRS))
    return trials[:, first] - trials[:, (first + count // 2) % count if count > _PAIRS else first - 1]


@functools.lru_cache(maxsize=8)
def _fourier_basis(n_samples: int, cycles_per_sample: float, n_bins: int) -> np.ndarray:
    """Return Hann-tapered cosines and then sines, as (samples, 2 * n_bins), for the multiples of a frequency."""
    phase = 2 * np.pi * cycles_per_sample * np.arange(n_samples)[:, None]
    angles = phase * (_FIRST_BIN + np.arange(n_bins))
    return ((1 - np.cos(phase)) * np.hstack([np.cos(angles), np.sin(angles)])).astype(np.float32)


def signatures_of(trials: np.ndarray, sfreq: float, seconds: float) -> np.ndarray:
    """Return the signatures of trials that last `seconds`, as bytes of shape (trials, windows, frequencies).

    `trials` has the `signature_channels`. The windows overlap, so that a copy is also recognised if its trials start
    earlier or later. The shape depends on `seconds` alone, and not on the sampling rate.
    """
    seconds = min(seconds, _MOST_SECONDS)
    window = max(seconds / 2, min(seconds, _SHORT_WINDOW_SECONDS))
    starts = np.linspace(0, seconds - window, 1 + round(_STEPS_PER_WINDOW * (seconds - window) / window))
    n_samples = min(round(window * sfreq), trials.shape[-1])
    starts = np.minimum(np.round(starts * sfreq).astype(int), trials.shape[-1] - n_samples)
    n_bytes = 8 * max(1, int(_HIGHEST_HZ * window / 8))  # Signatures are compared in words of 8 bytes.
    n_bins = n_bytes + 2 * _NEIGHBOUR

    signals = _pair_differences(trials)
    signals = (signals - signals.mean(axis=-1, keepdims=True)).astype(np.float32, copy=False)
    windows = np.stack([signals[..., start : start + n_samples] for start in starts], axis=1)
    parts = np.square(windows.reshape(-1, n_samples) @ _fourier_basis(n_samples, 1 / (window * sfreq), n_bins))
    magnitude = np.sqrt(parts[:, :n_bins] + parts[:, n_bins:]).reshape(*windows.shape[:-1], n_bins)
    bits = magnitude[..., _NEIGHBOUR:-_NEIGHBOUR] ** 2 > magnitude[..., :n_bytes] * magnitude[..., 2 * _NEIGHBOUR :]
    return np.packbits(bits[:, :, np.arange(_PAIRS) % bits.shape[2]], axis=2)[:, :, 0]
