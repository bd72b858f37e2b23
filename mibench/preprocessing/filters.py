"""Filters and resamplers along the last axis. `scipy.signal` is slow to import, so the functions import it."""

import functools
from fractions import Fraction

import numpy as np

from mibench.core.errors import InputError

# The half-length of the anti-aliasing filter, in samples at the lower rate, as in SciPy's `resample_poly`.
RESAMPLING_HALF_LENGTH = 10
_OUTPUTS_AT_ONCE = 256


def check_below_nyquist(key: str, frequency: float | None, sfreq: float) -> None:
    if frequency and frequency >= sfreq / 2:
        raise InputError(
            f"{key}={frequency:g} Hz is not below the Nyquist frequency, {sfreq / 2:g} Hz for signals at "
            f"{sfreq:g} Hz. Lower it, or choose another preprocessing."
        )


@functools.lru_cache(maxsize=64)  # A stream needs the same filter at every step.
def butterworth_sections(sfreq: float, low: float | None, high: float | None, order: int) -> np.ndarray:
    """Return the second-order sections of a band-pass filter, or of a low-pass or high-pass if one edge is None."""
    from scipy import signal

    edges, kind = ([low, high], "bandpass") if low and high else (low, "highpass") if low else (high, "lowpass")
    return signal.butter(order, edges, kind, fs=sfreq, output="sos")


def notch_sections(sfreq: float, frequency: float) -> np.ndarray:
    """Return the second-order section of a notch filter with a quality factor of 30."""
    from scipy import signal

    return signal.tf2sos(*signal.iirnotch(frequency, 30, fs=sfreq))


def zero_phase(sections: np.ndarray, signals: np.ndarray) -> np.ndarray:
    """Run a filter forwards and then backwards."""
    from scipy import signal

    return signal.sosfiltfilt(sections, signals, padlen=min(signals.shape[-1] - 1, 30 * len(sections)))


def butterworth(signals: np.ndarray, sfreq: float, low: float | None, high: float | None) -> np.ndarray:
    """Keep `low` to `high` Hz with a zero-phase filter of order 4. Either edge may be None."""
    return zero_phase(butterworth_sections(sfreq, low, high, 4), signals) if low or high else signals


class CausalFilter:
    """Runs a filter forwards only, and keeps its state from one chunk to the next."""

    def __init__(self, sections: np.ndarray) -> None:
        self._sections = sections
        self._state: np.ndarray | None = None

    def __call__(self, chunk: np.ndarray) -> np.ndarray:
        from scipy import signal

        if not chunk.shape[-1]:
            return chunk
        if self._state is None:
            # Starting as if the first sample had always been there keeps the DC offset from causing a transient.
            steady = signal.sosfilt_zi(self._sections)
            self._state = steady.reshape(len(steady), *[1] * (chunk.ndim - 1), 2) * chunk[..., :1]
        filtered, self._state = signal.sosfilt(self._sections, chunk, zi=self._state)
        return filtered


def rate_ratio(sfreq: float, target: float) -> Fraction:
    """Return `target / sfreq` as a fraction, whose terms are the factors of upsampling and downsampling."""
    return Fraction(target / sfreq).limit_denominator(20_000)


def resample(signals: np.ndarray, sfreq: float, target: float) -> np.ndarray:
    """Resample with a polyphase filter that has no delay, and therefore reads a few samples ahead."""
    if (ratio := rate_ratio(sfreq, target)) == 1:
        return signals
    from scipy import signal

    # The polyphase branches differ slightly in gain, which would turn a large DC offset into an oscillation.
    offset = signals.mean(axis=-1, keepdims=True)
    return signal.resample_poly(signals - offset, ratio.numerator, ratio.denominator, axis=-1, padtype="edge") + offset


class CausalResampler:
    """Resamples consecutive chunks with the filter of `resample`, which then delays the signal by its half-length."""

    def __init__(self, ratio: Fraction) -> None:
        from scipy.signal import firwin

        self._up, self._down, rate = ratio.numerator, ratio.denominator, max(ratio.numerator, ratio.denominator)
        taps = firwin(2 * RESAMPLING_HALF_LENGTH * rate + 1, 1 / rate, window=("kaiser", 5.0))
        branches = np.append(taps, np.zeros(-len(taps) % self._up)).reshape(-1, self._up).T[:, ::-1]
        # Giving the branches equal gains keeps a large DC offset from turning into an oscillation.
        self._branches = branches / branches.sum(axis=1, keepdims=True)
        self._past: np.ndarray | None = None
        self._n_inputs = self._n_outputs = 0

    def __call__(self, chunk: np.ndarray) -> np.ndarray:
        width = self._branches.shape[1]
        past = np.repeat(chunk[..., :1], width - 1, axis=-1) if self._past is None else self._past
        signals, n_inputs = np.concatenate([past, chunk], axis=-1), self._n_inputs + chunk.shape[-1]
        n_outputs = -(-n_inputs * self._up // self._down)
        newest, branch = np.divmod(np.arange(self._n_outputs, n_outputs) * self._down, self._up)
        spans = np.lib.stride_tricks.sliding_window_view(signals, width, axis=-1)
        output = np.empty((*chunk.shape[:-1], len(newest)))
        for first in range(0, len(newest), _OUTPUTS_AT_ONCE):
            part = slice(first, first + _OUTPUTS_AT_ONCE)
            output[..., part] = np.einsum(
                "...ot,ot->...o", spans[..., newest[part] - self._n_inputs, :], self._branches[branch[part]]
            )
        self._past, self._n_inputs, self._n_outputs = signals[..., 1 - width :], n_inputs, n_outputs
        return output


def bridge_gaps(signals: np.ndarray) -> np.ndarray:
    """Replace missing samples by straight lines, so that a filter does not spread them."""
    bridged = signals.reshape(-1, signals.shape[-1]).copy()
    for row in bridged:
        known = np.isfinite(row)
        row[~known] = np.interp(np.flatnonzero(~known), np.flatnonzero(known), row[known]) if known.any() else 0
    return bridged.reshape(signals.shape)
