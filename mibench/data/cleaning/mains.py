"""Checks a rate that was typed, or worked out from timestamps, against the hum of the mains at 50 or 60 Hz."""

import numpy as np

from mibench.data.readers.contents import Contents
from mibench.data.readers.tables.timestamps import COMMON_RATES
from mibench.data.recording import Doubt

_MAINS = (50.0, 60.0)
_LOWEST_LINE = 23.0  # Hz; a rate is rarely off by much over a factor of two
_MOST_CHANNELS, _MOST_SEGMENTS, _SEGMENT_SECONDS = 8, 20, 4
_PROMINENCE = 10.0  # in power, over the frequencies around


def check_rate(contents: Contents) -> None:
    """Add a doubt if the mains line or the timestamps speak against the rate."""
    sfreq, measured = contents.sfreq, contents.measured_rate
    is_confirmed, better = mains_verdict(contents.signals, contents.eeg_rows, sfreq)
    if better:
        rates = " or ".join(f"{rate:g}" for rate in better)
        text = f"its mains line would be in place at {rates} Hz. If that is its rate, set dataset.sfreq={better[0]:g}."
    elif measured and abs(measured / sfreq - 1) > 0.02:
        text = f"the timestamps give {measured:.4g} Hz. " + (
            "Its mains line confirms the rate, so samples were lost all along, or the computer's clock was off."
            if is_confirmed
            else "If they are right, set dataset.sfreq."
        )
    else:
        return
    contents.doubts.append(Doubt("doubtful_rate", f"read at {sfreq:g} Hz, but {text}"))


def mains_verdict(signals: np.ndarray, rows: list[int], sfreq: float) -> tuple[bool, list[float]]:
    """Whether the mains show where `sfreq` puts them, and if not, the common rates that would explain another line."""
    length = min(signals.shape[-1], round(_SEGMENT_SECONDS * sfreq))
    if length < sfreq or sfreq < 2 * _LOWEST_LINE or (contrast := _contrast(signals, rows, length, sfreq)) is None:
        return False, []
    freqs, slack = np.fft.rfftfreq(length, 1 / sfreq), max(0.3, 0.75 * sfreq / length)

    def seen_at(frequency: float, rate: float) -> float:
        """Where a line appears if it was sampled at `rate`, folded if need be."""
        return abs(frequency / rate - round(frequency / rate)) * sfreq

    is_mains = np.any([np.abs(freqs - seen_at(mains, sfreq)) <= slack for mains in _MAINS], axis=0)
    # A notch confirms the rate as a line does, and leaves the harmonics that would suggest half of it.
    if contrast[is_mains].max() > _PROMINENCE or contrast[is_mains].min() < 1 / _PROMINENCE:
        return True, []
    # Amplifiers hum at a quarter and an eighth of their own rate.
    is_own = np.any([np.abs(freqs - sfreq / part) <= slack for part in (2, 4, 8)], axis=0)
    is_harmonic = np.any([np.abs(freqs - 2 * mains) <= slack for mains in _MAINS], axis=0) & (contrast < 100)
    contrast = np.where((freqs < _LOWEST_LINE) | is_own | is_harmonic, 0, contrast)
    is_brief = signals[..., 0, :].size < 2 * _SEGMENT_SECONDS * sfreq  # and its spectrum is rough
    if contrast.max() < (20 if is_brief else 2) * _PROMINENCE:
        return False, []
    line = freqs[contrast.argmax()]
    misses = {
        float(rate): miss
        for rate in COMMON_RATES
        if (miss := min(abs(mains / rate * sfreq - line) for mains in _MAINS)) <= slack and 0.45 < rate / sfreq < 2.2
    }
    return False, sorted(misses, key=lambda rate: abs(np.log(rate / sfreq)))[:2]


def _contrast(signals: np.ndarray, rows: list[int], length: int, sfreq: float) -> np.ndarray | None:
    """The power at each frequency, over the median of the 3 Hz or more on either side."""
    count = signals.shape[-1] // length
    some = signals[..., rows[:: max(1, len(rows) // _MOST_CHANNELS)], : count * length]
    pieces = some.reshape(-1, length)[:: max(1, some.size // length // (_MOST_CHANNELS * _MOST_SEGMENTS))]
    pieces = pieces[np.isfinite(pieces).all(axis=1) & (np.ptp(pieces, axis=1) > 0)]
    if len(pieces) < 4:
        return None
    power = np.abs(np.fft.rfft((pieces - pieces.mean(axis=1, keepdims=True)) * np.hanning(length))) ** 2
    power = np.median(power, axis=0) + 1e-300
    reach = max(5, round(3 * length / sfreq))
    around = np.lib.stride_tricks.sliding_window_view(np.pad(power, reach, "reflect"), 2 * reach + 1)
    return power / np.median(around, axis=1)
