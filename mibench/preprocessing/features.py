"""Features of single channels: spectral power, autoregression and slow potentials.

Each turns (trials, channels, samples) into (trials, channels, features).
"""

from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np

from mibench.core.errors import InputError
from mibench.core.ranges import Count, Positive
from mibench.data.trials import Trials
from mibench.preprocessing.filters import butterworth
from mibench.preprocessing.spatial import check_bands
from mibench.preprocessing.steps import Step, feature_moments

_TINY = 1e-12


@dataclass(kw_only=True)
class _Standardised(Step):
    """Features that are standardised with their mean and standard deviation in training, and learn nothing else."""

    def measure(self, signals: np.ndarray, sfreq: float) -> np.ndarray:
        """Return the features before standardisation, as (trials, channels, features)."""
        raise NotImplementedError

    def _features(self, trials: Trials) -> np.ndarray:
        return trials.derive(repr(self), lambda signals: self.measure(signals, trials.sfreq).astype(np.float32))

    def fit(self, train: Trials, seed: int) -> None:
        self.mean_, self.spread_ = feature_moments(self._features(train))

    def transform(self, trials: Trials) -> Trials:
        return trials.with_signals((self._features(trials) - self.mean_) / self.spread_)


@dataclass(kw_only=True)
class Spectrum(_Standardised):
    """Log power from `fmin` to `fmax`, every `resolution` Hz, by Welch's method or Morlet wavelets."""

    method: Literal["welch", "morlet"] = "welch"
    fmin: Positive = 8.0
    fmax: Positive = 12.0
    resolution: Positive = 1.67

    def measure(self, signals: np.ndarray, sfreq: float) -> np.ndarray:
        from scipy.signal import welch

        length = min(round(sfreq / self.resolution), signals.shape[-1])
        freqs = np.fft.rfftfreq(length, 1 / sfreq)
        inside = (freqs >= self.fmin) & (freqs <= self.fmax)
        if not inside.any():
            raise InputError(
                f"No frequency bin lies in {self.fmin}-{self.fmax} Hz. Widen model.features.fmin and fmax."
            )
        if self.method == "welch":
            return np.log(welch(signals, sfreq, "hann", length, length // 2)[1][..., inside] + _TINY)
        # By Parseval's theorem, a wavelet's mean power is the spectrum weighted by a Gaussian. These have 7 cycles.
        offsets = np.fft.rfftfreq(signals.shape[-1], 1 / sfreq)[:, None] - freqs[inside]
        weights = np.exp(-((offsets / np.maximum(freqs[inside] / 7, _TINY)) ** 2))
        return np.log(np.abs(np.fft.rfft(signals)) ** 2 @ weights + _TINY)


@dataclass(kw_only=True)
class BandPowers(_Standardised):
    """The power in each band, from the periodogram of the whole window.

    With `samples`, each channel's last sample in the window is a feature too.
    """

    bands: list[list[float]]
    log: bool = True
    samples: bool = False

    def measure(self, signals: np.ndarray, sfreq: float) -> np.ndarray:
        check_bands(self.bands, np.inf)
        n_times = signals.shape[-1]
        freqs = np.fft.rfftfreq(n_times, 1 / sfreq)
        inside = np.stack([(freqs >= low) & (freqs < high) & (freqs > 0) for low, high in self.bands], axis=1)
        power = np.abs(np.fft.rfft(signals)) ** 2 @ (inside * np.float32(2 / n_times**2))
        power = np.log(power + _TINY) if self.log else power
        return np.concatenate([power, signals[..., -1:]], axis=-1) if self.samples else power


@dataclass(kw_only=True)
class Autoregression(_Standardised):
    """Each channel's autoregressive coefficients, by the Yule-Walker equations.

    They are solved here for all trials at once, because the libraries take only one signal per call.
    """

    order: Count = 6

    def measure(self, signals: np.ndarray, sfreq: float) -> np.ndarray:
        n_times = signals.shape[-1]
        if self.order >= n_times:
            raise InputError(f"model.features.order={self.order} must be below the trial's {n_times} samples.")
        x = signals - signals.mean(axis=-1, keepdims=True, dtype=np.float64)
        lags = np.stack([np.vecdot(x[..., lag:], x[..., : n_times - lag]) for lag in range(self.order + 1)], axis=-1)
        steps = np.arange(self.order)
        toeplitz = lags[..., np.abs(steps[:, None] - steps)] + _TINY * np.eye(self.order)
        return np.linalg.solve(toeplitz, lags[..., 1:, None])[..., 0]


def segment_means(signals: np.ndarray, sfreq: float, segment: float) -> np.ndarray:
    """Return the means of consecutive segments of `segment` seconds, which need not be a whole number of samples."""
    length = max(1.0, segment * sfreq)
    edges = np.round(np.arange(max(1, int(signals.shape[-1] / length + 1e-6)) + 1) * length).astype(int)
    edges = edges.clip(max=signals.shape[-1])
    return np.add.reduceat(signals[..., : edges[-1]], edges[:-1], axis=-1) / np.diff(edges)


@dataclass(kw_only=True)
class SlowPotentials(_Standardised):
    """The mean of each later segment of a trial, minus that of its first segment."""

    segment: Positive = 0.1

    def measure(self, signals: np.ndarray, sfreq: float) -> np.ndarray:
        means = segment_means(signals, sfreq, self.segment)
        if means.shape[-1] < 2:
            raise InputError(f"model.features.segment={self.segment} s must fit into a trial twice.")
        return means[..., 1:] - means[..., :1]


@dataclass(kw_only=True)
class BestBandPower(Step):
    """Log power per segment (or per trial), in the band that best separates the training classes.

    One band is chosen for all training subjects together, so under `within_subject` each subject gets their own.
    """

    uses_labels: ClassVar[bool] = True
    fmin: Positive = 8.0
    fmax: Positive = 30.0
    width: Positive = 4.0
    segment: Positive | None = 0.05

    def fit(self, train: Trials, seed: int) -> None:
        starts = np.arange(self.fmin, self.fmax - self.width + 1e-9, self.width / 2)
        if not len(starts):
            raise InputError(
                f"No band of {self.width:g} Hz fits between {self.fmin:g} and {self.fmax:g} Hz. "
                "Lower model.features.width, or widen model.features.fmin and fmax."
            )
        bands = [[float(low), float(low + self.width)] for low in starts]
        if bands[-1][1] >= train.sfreq / 2:
            raise InputError(
                f"model.features.fmax={self.fmax:g} Hz is not below the Nyquist frequency of {train.sfreq / 2:g} Hz. "
                "Lower it."
            )
        measure = BandPowers(bands=bands).measure
        powers = train.derive(f"band powers {bands}", lambda signals: measure(signals, train.sfreq))
        # Overall power varies by trial and subject, while the class shows in the differences between channels.
        powers = powers - powers.mean(axis=1, keepdims=True) if train.n_chans > 1 else powers
        between = np.var([powers[rows].mean(axis=0) for rows in train.groups("y")], axis=0)
        separation = np.sort(between / (powers.var(axis=0) + _TINY), axis=0)[-3:].mean(axis=0)
        self.band_ = bands[int(separation.argmax())]
        self.mean_, self.spread_ = feature_moments(self._powers(train))

    def details(self) -> dict[str, Any]:
        return {"band": self.band_}

    def _powers(self, trials: Trials) -> np.ndarray:
        def measure(signals: np.ndarray) -> np.ndarray:
            from scipy.signal import hilbert

            # A 50 ms segment holds half a cycle of mu, so its power is taken from the envelope.
            power = np.abs(hilbert(butterworth(signals, trials.sfreq, *self.band_))) ** 2
            segment = self.segment or trials.n_times / trials.sfreq
            return np.log(segment_means(power, trials.sfreq, segment) + _TINY).astype(np.float32)

        return trials.derive(f"envelope {self.band_} {self.segment}", measure)

    def transform(self, trials: Trials) -> Trials:
        return trials.with_signals((self._powers(trials) - self.mean_) / self.spread_)
