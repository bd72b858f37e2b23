"""The features of `experiment=bci`: the spatial distribution of each band's power, in frames of half a second."""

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

_POWER_WEIGHT = np.sqrt(2)  # The weight of a channel's variance, relative to the covariance of two channels.
_PADDING_SECONDS = 0.5
_HEADROOM = 1.35  # The signal is kept up to this multiple of the highest band edge.


@dataclass(kw_only=True)
class FramedRhythms(Alignable):
    """Covariance features of the broadband signal and of each of `bands`, averaged over short frames.

    Each frame's covariance is divided by the frame's mean power, and the log of that power is added to the diagonal.
    On whitened signals this approximates the tangent vector to first order, and needs no eigendecomposition. A frame's
    weight does not depend on its amplitude, so an artefact spoils only its own frame. A trial may have any length.
    """

    alignments: ClassVar[tuple[str, ...]] = ("running",)
    bands: list[list[float]]
    frame: Positive = 0.5  # The length of a frame, in seconds.
    decay: Positive = 2.0  # In a cued trial, the frames' weights fall exponentially with this time constant in seconds.
    mirror: bool = True  # Use only the differences between the hemispheres, where `mirror_order` allows it.

    def prepare(self, train: Trials) -> None:
        check_bands(self.bands, train.sfreq)
        self.mirror_ = mirror_order(train) if self.mirror else None

    def unused(self, train: Trials) -> dict[str, str]:
        return {} if mirror_order(train) is not None else NO_MIRROR

    def statistics(self, trials: Trials) -> np.ndarray:
        mirror = None if self.mirror_ is None else tuple(self.mirror_.tolist())
        indices, mirrored = _feature_indices(trials.n_chans, mirror)

        def vectors(signals: np.ndarray) -> np.ndarray:
            flat = self._matrices(signals, trials.sfreq, trials.is_cued).reshape(len(signals), -1, trials.n_chans**2)
            entries = flat.take(indices, axis=-1)
            return (entries if mirrored is None else entries - flat.take(mirrored, axis=-1)).reshape(len(signals), -1)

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
        """Return the band-passed signals as (trials, bands, channels, samples), and their sampling rate.

        The first band is the broadband signal. All are downsampled as far as the highest band allows.
        """
        from scipy import fft

        size = fft.next_fast_len(signals.shape[-1] + round(_PADDING_SECONDS * sfreq), real=True)
        low, high = np.array(self.bands, dtype=float).T[..., None]
        downsampled_size = min(size, fft.next_fast_len(round(2 * _HEADROOM * high.max() * size / sfreq), real=True))
        freqs = np.maximum(np.arange(downsampled_size // 2 + 1) * sfreq / size, 1e-3)
        gains = np.vstack([np.ones(len(freqs)), 1 / (1 + ((freqs**2 - low * high) / (freqs * (high - low))) ** 2)])
        spectra = fft.rfft(signals, size)[:, None, :, : len(freqs)] * gains[:, None].astype(np.float32)
        n_times = -(-signals.shape[-1] * downsampled_size // size)
        return fft.irfft(spectra, downsampled_size, overwrite_x=True)[..., :n_times], sfreq * downsampled_size / size

    def _matrices(self, signals: np.ndarray, sfreq: float, is_cued: bool) -> np.ndarray:
        """Return the normalised covariances, averaged over the frames, as (trials, bands, channels, channels)."""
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
        covariances = banded @ banded.swapaxes(-1, -2)
        diagonal = np.arange(n_chans)
        covariances[..., diagonal, diagonal] += (np.log(energy / lengths) @ weights)[..., None]
        covariances[..., diagonal, diagonal] *= _POWER_WEIGHT
        return covariances


@functools.cache
def _feature_indices(size: int, mirror: tuple[int, ...] | None) -> tuple[np.ndarray, np.ndarray | None]:
    """Return the indices of the upper triangle in a flattened matrix, and those of their mirror images.

    `mirror` gives each channel's opposite. With it, each pair of mirror images is listed once, and entries that are
    their own mirror image are left out. Without it, the second value is None.
    """
    rows, columns = np.triu_indices(size)
    indices = rows * size + columns
    if mirror is None:
        return indices, None
    rows, columns = np.take(mirror, rows), np.take(mirror, columns)
    mirrored = np.minimum(rows, columns) * size + np.maximum(rows, columns)
    return indices[indices < mirrored], mirrored[indices < mirrored]
