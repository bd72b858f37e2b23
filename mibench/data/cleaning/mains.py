"""A check of a sampling rate that was typed in or estimated from timestamps, against 50 or 60 Hz line noise."""

import numpy as np

from mibench.data.readers.contents import Contents
from mibench.data.readers.tables.timestamps import COMMON_RATES
from mibench.data.recording import Doubt

_MAINS = (50.0, 60.0)
_LOWEST_LINE_HZ = 23.0  # Lower peaks are ignored, since a rate is rarely wrong by much more than a factor of two.
_MOST_CHANNELS, _MOST_SEGMENTS, _SEGMENT_SECONDS = 8, 20, 4
_PROMINENCE = 10.0  # A peak must have this many times the power of the neighbouring frequencies.


def check_rate(contents: Contents) -> None:
    """Add a doubt to `contents` if the line noise or the timestamps contradict its sampling rate."""
    sfreq, measured = contents.sfreq, contents.measured_rate
    is_confirmed, better = mains_verdict(contents.signals, contents.eeg_rows, sfreq)
    if better:
        rates = " or ".join(f"{rate:g}" for rate in better)
        text = f"its mains line fits a rate of {rates} Hz. If that is its rate, set dataset.sfreq={better[0]:g}."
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
    """Return whether the line noise confirms `sfreq`, and if not, up to two common rates that explain the peak seen."""
    length = min(signals.shape[-1], round(_SEGMENT_SECONDS * sfreq))
    if (
        length < sfreq
        or sfreq < 2 * _LOWEST_LINE_HZ
        or (peak_ratio := _peak_ratio(signals, rows, length, sfreq)) is None
    ):
        return False, []
    freqs, tolerance = np.fft.rfftfreq(length, 1 / sfreq), max(0.3, 0.75 * sfreq / length)

    def apparent_frequency(frequency: float, rate: float) -> float:
        """Return where `frequency` appears, after aliasing, if it was sampled at `rate` and is read at `sfreq`."""
        return abs(frequency / rate - round(frequency / rate)) * sfreq

    is_mains = np.any([np.abs(freqs - apparent_frequency(mains, sfreq)) <= tolerance for mains in _MAINS], axis=0)
    # A notch confirms the rate just as a peak does. It must count, because the harmonics that a notch filter leaves
    # would suggest half the rate.
    if peak_ratio[is_mains].max() > _PROMINENCE or peak_ratio[is_mains].min() < 1 / _PROMINENCE:
        return True, []
    # Amplifiers have noise peaks of their own at a quarter and an eighth of their sampling rate.
    is_amplifier_noise = np.any([np.abs(freqs - sfreq / part) <= tolerance for part in (2, 4, 8)], axis=0)
    is_harmonic = np.any([np.abs(freqs - 2 * mains) <= tolerance for mains in _MAINS], axis=0) & (peak_ratio < 100)
    peak_ratio = np.where((freqs < _LOWEST_LINE_HZ) | is_amplifier_noise | is_harmonic, 0, peak_ratio)
    # The spectrum of a brief signal is noisy, so it needs a higher peak.
    is_brief = signals[..., 0, :].size < 2 * _SEGMENT_SECONDS * sfreq
    if peak_ratio.max() < (20 if is_brief else 2) * _PROMINENCE:
        return False, []
    line = freqs[peak_ratio.argmax()]
    misses = {
        float(rate): miss
        for rate in COMMON_RATES
        if (miss := min(abs(mains / rate * sfreq - line) for mains in _MAINS)) <= tolerance
        and 0.45 < rate / sfreq < 2.2
    }
    return False, sorted(misses, key=lambda rate: abs(np.log(rate / sfreq)))[:2]


def _peak_ratio(signals: np.ndarray, rows: list[int], length: int, sfreq: float) -> np.ndarray | None:
    """Return the power at each frequency divided by the median within at least 3 Hz on either side.

    Return None if there are too few usable segments.
    """
    count = signals.shape[-1] // length
    some = signals[..., rows[:: max(1, len(rows) // _MOST_CHANNELS)], : count * length]
    pieces = some.reshape(-1, length)[:: max(1, some.size // length // (_MOST_CHANNELS * _MOST_SEGMENTS))]
    pieces = pieces[np.isfinite(pieces).all(axis=1) & (np.ptp(pieces, axis=1) > 0)]
    if len(pieces) < 4:
        return None
    power = np.abs(np.fft.rfft((pieces - pieces.mean(axis=1, keepdims=True)) * np.hanning(length))) ** 2
    power = np.median(power, axis=0) + 1e-300
    half_width = max(5, round(3 * length / sfreq))
    around = np.lib.stride_tricks.sliding_window_view(np.pad(power, half_width, "reflect"), 2 * half_width + 1)
    return power / np.median(around, axis=1)
