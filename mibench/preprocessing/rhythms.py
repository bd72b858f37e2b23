"""The features of `experiment=bci`: where on the scalp each band's power lies, half a second at a time."""

import functools
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from mibench.core.ranges import Positive
from mibench.data.trials import Trials
from mibench.preprocessing.alignment import Alignable, Reference
from mibench.preprocessing.spatial import check_bands
from mibench.preprocessing.steps import as_features
from mibench.preprocessing.transfer import NO_MIRROR, mirror_order

_POWER_WEIGHT = np.sqrt(2)  # of a channel's own power, beside a covariance of two
_PADDING_SECONDS = 0.5
_HEADROOM = 1.35  # above the highest band, up to which the signal is kept


@dataclass(kw_only=True)
class FramedRhythms(Alignable):
    """The mean over short frames of the covariance's shape and log size, in the whole band and in each of `bands`.

    On whitened signals that is a tangent vector to first order, and needs no eigenvalues. Each frame counts alike
    however loud it is, so an artefact spoils only its own, and a trial may have any length.
    """

    alignments: ClassVar[tuple[str, ...]] = ("running",)
    bands: list[list[float]]
    frame: Positive = 0.5
    decay: Positive = 2.0  # seconds after the start of a cued trial, by which a frame's weight has fallen by e
    mirror: bool = True

    def prepare(self, train: Trials) -> None:
        check_bands(self.bands, train.sfreq)
        self.mirror_ = mirror_order(train) if self.mirror else None

    def unused(self, train: Trials) -> dict[str, str]:
        return {} if mirror_order(train) is not None else NO_MIRROR

    def statistics(self, trials: Trials) -> np.ndarray:
        mirror = None if self.mirror_ is None else tuple(self.mirror_.tolist())
        own, other = _entries(trials.n_chans, mirror)

        def vectors(signals: np.ndarray) -> np.ndarray:
            flat = self._matrices(signals, trials.sfreq, trials.is_cued).reshape(len(signals), -1, trials.n_chans**2)
            entries = flat.take(own, axis=-1)
            return (entries if other is None else entries - flat.take(other, axis=-1)).reshape(len(signals), -1)

        return trials.derive(f"framed {self.bands} {self.frame} {self.decay} {mirror} {trials.is_cued}", vectors)

    def reference(self, statistics: np.ndarray, mean: str) -> Reference:
        return [statistics.mean(axis=0)]

    def align(self, trials: Trials, reference: Reference) -> Trials:
        return as_features(trials, self.statistics(trials) - reference[0])

    def fit(self, train: Trials, seed: int) -> None:
        """Without alignment no reference is needed, since it would only subtract a constant from each feature."""
        self.prepare(train)

    def transform(self, trials: Trials) -> Trials:
        return as_features(trials, self.statistics(trials))

    def _in_bands(self, signals: np.ndarray, sfreq: float) -> tuple[np.ndarray, float]:
        """(trials, bands, channels, samples) at the lowest rate that holds them, and that rate."""
        from scipy import fft

        size = fft.next_fast_len(signals.shape[-1] + round(_PADDING_SECONDS * sfreq), real=True)
        low, high = np.array(self.bands, dtype=float).T[..., None]
        smaller = min(size, fft.next_fast_len(round(2 * _HEADROOM * high.max() * size / sfreq), real=True))
        freqs = np.maximum(np.arange(smaller // 2 + 1) * sfreq / size, 1e-3)
        gains = np.vstack([np.ones(len(freqs)), 1 / (1 + ((freqs**2 - low * high) / (freqs * (high - low))) ** 2)])
        spectra = fft.rfft(signals, size)[:, None, :, : len(freqs)] * gains[:, None].astype(np.float32)
        return fft.irfft(spectra, smaller, overwrite_x=True)[
            ..., : -(-signals.shape[-1] * smaller // size)
        ], sfreq * smaller / size

    def _matrices(self, signals: np.ndarray, sfreq: float, is_cued: bool) -> np.ndarray:
        """(trials, bands, channels, channels)"""
        banded, rate = self._in_bands(signals, sfreq)
        n_chans, n_times = banded.shape[-2:]
        count = min(n_times, max(1, round(n_times / rate / self.frame)))
        frame_of = np.arange(n_times) * count // n_times
        lengths = np.bincount(frame_of).astype(np.float32)
        weights = np.exp(-np.arange(count, dtype=np.float32) * (n_times / rate / count / self.decay if is_cued else 0))
        weights /= weights.sum()
        energy = np.add.reduceat(
            np.einsum("...ct,...ct->...t", banded, banded), np.searchsorted(frame_of, np.arange(count)), axis=-1
        )
        energy = np.maximum(energy / n_chans, 1e-20)
        banded *= np.sqrt(weights / energy)[..., None, frame_of]
        shapes = banded @ banded.swapaxes(-1, -2)
        diagonal = np.arange(n_chans)
        shapes[..., diagonal, diagonal] += (np.log(energy / lengths) @ weights)[..., None]
        shapes[..., diagonal, diagonal] *= _POWER_WEIGHT
        return shapes


@functools.cache
def _entries(size: int, mirror: tuple[int, ...] | None) -> tuple[np.ndarray, np.ndarray | None]:
    """Where a flat symmetric matrix has its distinct entries. With `mirror`, one of each pair, and its mirror image."""
    rows, columns = np.triu_indices(size)
    own = rows * size + columns
    if mirror is None:
        return own, None
    rows, columns = np.take(mirror, rows), np.take(mirror, columns)
    other = np.minimum(rows, columns) * size + np.maximum(rows, columns)
    return own[own < other], other[own < other]
