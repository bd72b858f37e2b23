"""Spectra and event-related desynchronisation (ERD) or synchronisation (ERS), averaged over subjects.

ERD/ERS is Pfurtscheller's (A - R) / R in percent: A is the power at some time, and R that of a reference period. R is
computed for each subject, so that a subject with strong rhythms does not outweigh the others.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

WINDOW_SECONDS = 0.5
_HOP_SECONDS = 0.125
_LOWEST_HZ, _HIGHEST_HZ = 4, 40
_OUTLIER_RATIO = 10  # A trial with over this many times its recording's median power is left out as an artifact.


@dataclass(frozen=True)
class Rhythms:
    """The average spectra and time-frequency power of each class.

    `counts` is the number of trials of each class. `reference` and `task` are periods, in seconds from the cue.
    """

    classes: tuple[str, ...]
    counts: tuple[int, ...]
    ch_names: tuple[str, ...]
    times: np.ndarray
    freqs: np.ndarray
    power: np.ndarray  # (classes, channels, freqs, times), as a ratio to the reference
    spectrum_freqs: np.ndarray
    spectra: np.ndarray  # (classes, channels, spectrum_freqs), µV²/Hz
    reference: tuple[float, float]
    task: tuple[float, float]

    def percent(self) -> np.ndarray:
        """Return ERD/ERS in percent, as (classes, channels, freqs, times)."""
        return 100 * (self.power - 1)

    def band_percent(self, low: float, high: float) -> np.ndarray:
        """Return ERD/ERS in percent, averaged over a frequency band, as (classes, channels, times)."""
        return self.percent()[:, :, (self.freqs >= low) & (self.freqs <= high)].mean(axis=2)


def frame_times(n_frames: int, sfreq: float) -> np.ndarray:
    """Return the middle of each frame of `short_time_power`, in seconds from the first sample."""
    return WINDOW_SECONDS / 2 + max(1, round(_HOP_SECONDS * sfreq)) / sfreq * np.arange(n_frames)


def short_time_power(trials: np.ndarray, sfreq: float, freqs: np.ndarray) -> np.ndarray:
    """Return the power (..., freqs, frames) in sliding Hann windows. Each frame's mean is subtracted first.

    SciPy's spectrogram would compute every frequency up to Nyquist, and not only `freqs`. A test checks that the two
    agree.
    """
    length, hop = round(WINDOW_SECONDS * sfreq), max(1, round(_HOP_SECONDS * sfreq))
    kernels = np.hanning(length)[:, None] * np.exp(-2j * np.pi * np.outer(np.arange(length), freqs) / sfreq)
    kernels -= kernels.mean(axis=0)
    frames = np.ascontiguousarray(np.lib.stride_tricks.sliding_window_view(trials, length, axis=-1)[..., ::hop, :])
    basis = np.hstack([kernels.real, kernels.imag]).astype(frames.dtype)
    parts = (frames.reshape(-1, length) @ basis).reshape(*frames.shape[:-1], -1)
    return (parts[..., : len(freqs)] ** 2 + parts[..., len(freqs) :] ** 2).swapaxes(-1, -2)


class RhythmAverager:
    """Averages spectra and ERD/ERS over trials, which are added one recording at a time. It keeps only their sums."""

    def __init__(
        self,
        *,
        classes: Sequence[str],
        ch_names: Sequence[str],
        sfreq: float,
        tmin: float,
        reference: tuple[float, float],
        task: tuple[float, float],
    ) -> None:
        self.classes, self.ch_names = tuple(classes), tuple(ch_names)
        self.sfreq, self.tmin, self.reference, self.task = sfreq, tmin, reference, task
        self.freqs = np.arange(_LOWEST_HZ, min(_HIGHEST_HZ + 1, sfreq / 2), dtype=float)
        self.n_outliers = 0
        self._power: dict[str, dict[str, np.ndarray]] = {}  # by subject, then class
        self._counts: dict[str, dict[str, int]] = {}
        self._log_spectra: dict[str, np.ndarray] = {}
        self._spectrum_freqs = np.empty(0)

    def add(self, subject: str, trials: np.ndarray, labels: Sequence[str]) -> None:
        from scipy.signal import welch

        if not len(trials):
            return
        energy = np.diff(trials).var(axis=-1).mean(axis=-1)
        is_clean = energy <= _OUTLIER_RATIO * np.median(energy)
        self.n_outliers += int((~is_clean).sum())
        first, last = (max(0, round((time - self.tmin) * self.sfreq)) for time in self.task)
        sums, counts = self._power.setdefault(subject, {}), self._counts.setdefault(subject, {})
        for label in dict.fromkeys(labels):
            chosen = trials[is_clean & (np.array(labels) == label)]
            if not len(chosen):
                continue
            for trial in chosen:
                sums[label] = sums.get(label, np.float32(0)) + short_time_power(trial, self.sfreq, self.freqs)
            counts[label] = counts.get(label, 0) + len(chosen)
            during = chosen[..., first:last]
            self._spectrum_freqs, density = welch(during, self.sfreq, nperseg=min(during.shape[-1], round(self.sfreq)))
            total = np.log(density + 1e-12).sum(axis=0, dtype=np.float64)
            self._log_spectra[label] = self._log_spectra.get(label, np.float64(0)) + total

    def result(self) -> Rhythms | None:
        """Return the averages, or None if no trial was added."""
        classes = tuple(name for name in self.classes if name in self._log_spectra)
        if not classes:
            return None
        ratios: dict[str, list[np.ndarray]] = {name: [] for name in classes}
        n_frames = next(one for sums in self._power.values() for one in sums.values()).shape[-1]
        times = self.tmin + frame_times(n_frames, self.sfreq)
        in_reference = times <= max(self.reference[1] - WINDOW_SECONDS / 2 + 1e-6, times[0])
        for subject, sums in self._power.items():
            counts = self._counts[subject]
            # All classes share one reference. Otherwise, its noise would look like a difference between the classes.
            reference = np.sum(list(sums.values()), axis=0)[..., in_reference].mean(axis=-1, keepdims=True)
            reference = np.where(reference > 0, reference / sum(counts.values()), np.inf)
            for name, total in sums.items():
                ratios[name].append(total / counts[name] / reference)
        totals = {name: sum(counts.get(name, 0) for counts in self._counts.values()) for name in classes}
        return Rhythms(
            classes=classes,
            counts=tuple(totals.values()),
            ch_names=self.ch_names,
            times=times,
            freqs=self.freqs,
            power=np.stack([np.mean(ratios[name], axis=0) for name in classes]),
            spectrum_freqs=self._spectrum_freqs,
            spectra=np.stack([np.exp(self._log_spectra[name] / totals[name]) for name in classes]),
            reference=self.reference,
            task=self.task,
        )
