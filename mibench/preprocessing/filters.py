"""Filtering and resampling along the last axis. SciPy's signal module is slow to import, so it is late."""

import functools
from fractions import Fraction

import numpy as np

from mibench.core.errors import InputError


def check_below_nyquist(key: str, frequency: float | None, sfreq: float) -> None:
    if frequency and frequency >= sfreq / 2:
        raise InputError(
            f"{key}={frequency:g} Hz is not below the Nyquist frequency, {sfreq / 2:g} Hz for signals at "
            f"{sfreq:g} Hz. Lower it, or choose another preprocessing."
        )


def resting_state(sections: np.ndarray, signals: np.ndarray) -> np.ndarray:
    """A filter's state had the first sample always been there. That spares it a step the size of the offset."""
    from scipy import signal

    return signal.sosfilt_zi(sections).reshape(len(sections), *[1] * (signals.ndim - 1), 2) * signals[..., :1]


def _apply(sos: np.ndarray, signals: np.ndarray, causal: bool) -> np.ndarray:
    from scipy import signal

    if causal:
        return signal.sosfilt(sos, signals, zi=resting_state(sos, signals))[0]
    return signal.sosfiltfilt(sos, signals, padlen=min(signals.shape[-1] - 1, 30 * len(sos)))


@functools.lru_cache(maxsize=64)  # a stream asks at every step
def butterworth_sections(sfreq: float, low: float | None, high: float | None, order: int) -> np.ndarray:
    from scipy import signal

    edges, kind = ([low, high], "bandpass") if low and high else (low, "highpass") if low else (high, "lowpass")
    return signal.butter(order, edges, kind, fs=sfreq, output="sos")


def butterworth(
    signals: np.ndarray, sfreq: float, low: float | None, high: float | None, *, order: int = 4, causal: bool = False
) -> np.ndarray:
    """Keep `low` to `high` Hz; either may be None. Unless causal, it runs both ways for zero phase."""
    return _apply(butterworth_sections(sfreq, low, high, order), signals, causal) if low or high else signals


def notch_sections(sfreq: float, frequency: float) -> np.ndarray:
    from scipy import signal

    return signal.tf2sos(*signal.iirnotch(frequency, 30, fs=sfreq))


def notch(signals: np.ndarray, sfreq: float, frequency: float, *, causal: bool = False) -> np.ndarray:
    return _apply(notch_sections(sfreq, frequency), signals, causal)


def rate_ratio(sfreq: float, target: float) -> Fraction:
    return Fraction(target / sfreq).limit_denominator(20_000)


def resample(signals: np.ndarray, sfreq: float, target: float) -> np.ndarray:
    if (ratio := rate_ratio(sfreq, target)) == 1:
        return signals
    from scipy import signal

    # The polyphase branches differ slightly in gain, which would turn a large offset into a tone.
    offset = signals.mean(axis=-1, keepdims=True)
    return signal.resample_poly(signals - offset, ratio.numerator, ratio.denominator, axis=-1, padtype="edge") + offset


def bridge_gaps(signals: np.ndarray) -> np.ndarray:
    """Replace missing samples by straight lines, so that a filter does not spread them."""
    bridged = signals.reshape(-1, signals.shape[-1]).copy()
    for row in bridged:
        known = np.isfinite(row)
        row[~known] = np.interp(np.flatnonzero(~known), np.flatnonzero(known), row[known]) if known.any() else 0
    return bridged.reshape(signals.shape)
