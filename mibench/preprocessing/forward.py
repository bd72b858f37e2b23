"""Resampling and filtering that read only the past, and keep their state from one chunk to the next."""

from fractions import Fraction

import numpy as np

from mibench.preprocessing import filters
from mibench.preprocessing.recipe import Recipe

_DELAY = 10  # samples at the lower rate: the half-length of the resampling filter, as SciPy's
_OUTPUTS_AT_ONCE = 256


class _Resampler:
    """A polyphase filter, as `filters.resample`, but late by `_DELAY` samples where that one looks ahead."""

    def __init__(self, ratio: Fraction) -> None:
        from scipy.signal import firwin

        self._up, self._down, rate = ratio.numerator, ratio.denominator, max(ratio.numerator, ratio.denominator)
        taps = firwin(2 * _DELAY * rate + 1, 1 / rate, window=("kaiser", 5.0))
        branches = np.append(taps, np.zeros(-len(taps) % self._up)).reshape(-1, self._up).T[:, ::-1]
        # Equal gains keep a large offset from turning into a tone.
        self._branches = branches / branches.sum(axis=1, keepdims=True)
        self._past: np.ndarray | None = None
        self._taken = self._given = 0

    def __call__(self, chunk: np.ndarray) -> np.ndarray:
        width = self._branches.shape[1]
        past = np.repeat(chunk[..., :1], width - 1, axis=-1) if self._past is None else self._past
        signals, taken = np.concatenate([past, chunk], axis=-1), self._taken + chunk.shape[-1]
        given = -(-taken * self._up // self._down)
        newest, branch = np.divmod(np.arange(self._given, given) * self._down, self._up)
        spans = np.lib.stride_tricks.sliding_window_view(signals, width, axis=-1)
        output = np.empty((*chunk.shape[:-1], len(newest)))
        for first in range(0, len(newest), _OUTPUTS_AT_ONCE):
            part = slice(first, first + _OUTPUTS_AT_ONCE)
            output[..., part] = np.einsum(
                "...ot,ot->...o", spans[..., newest[part] - self._taken, :], self._branches[branch[part]]
            )
        self._past, self._taken, self._given = signals[..., 1 - width :], taken, given
        return output


class ForwardFilter:
    """A recipe's resampling, reference and filters, on consecutive chunks of (..., channels, samples)."""

    def __init__(self, recipe: Recipe, sfreq: float, target: float) -> None:
        ratio = filters.rate_ratio(sfreq, target)
        self._resampler = None if ratio == 1 else _Resampler(ratio)
        self._averages = recipe.reference == "average"
        sections = [filters.notch_sections(target, recipe.notch)] if recipe.notch else []
        if recipe.l_freq or recipe.h_freq:
            sections.append(filters.butterworth_sections(target, recipe.l_freq, recipe.h_freq, recipe.order))
        self._sections = np.vstack(sections) if sections else None
        self._state: np.ndarray | None = None

    def __call__(self, chunk: np.ndarray) -> np.ndarray:
        signals = chunk.astype(float)
        if self._resampler:
            signals = self._resampler(signals)
        if self._averages:
            signals = signals - signals.mean(axis=-2, keepdims=True)
        if self._sections is None or not signals.shape[-1]:
            return signals
        from scipy.signal import sosfilt

        state = filters.resting_state(self._sections, signals) if self._state is None else self._state
        signals, self._state = sosfilt(self._sections, signals, zi=state)
        return signals
