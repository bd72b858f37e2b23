"""Whitening of the training trials for the GANs, and its inverse.

A whitened trial looks like white noise, apart from the effect of its class. The work is done on the coefficients of the
discrete cosine transform (DCT) over time.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from scipy import fft

from mibench.data.trials import Trials

_VARIANCE_FLOOR = 1e-10  # A direction with less than this share of the largest variance holds only rounding error.
_LOG_OFFSET = 1e-6  # This keeps the logarithm of a flat channel finite.
_BANDS, _MIN_BAND_WIDTH = 10, 4
_ROWS_AT_ONCE = 256


def band_widths(n_times: int) -> list[int]:
    """Return the number of DCT coefficients in each band. Bands widen with frequency, as the spectrum flattens."""
    edges = [0]
    for edge in np.round(n_times * np.linspace(0, 1, _BANDS + 1) ** 2).astype(int).tolist():
        if min(edge - edges[-1], n_times - edge) >= _MIN_BAND_WIDTH:
            edges.append(edge)
    return [stop - start for start, stop in pairwise([*edges, n_times])]


def _split_bands(coefficients: np.ndarray) -> list[np.ndarray]:
    return np.split(coefficients, np.cumsum(band_widths(coefficients.shape[2]))[:-1], axis=2)


def _mix_per_band(matrices: np.ndarray, coefficients: np.ndarray) -> np.ndarray:
    """Multiply the channels of each band by that band's matrix."""
    return np.concatenate(
        [matrix @ band for matrix, band in zip(matrices, _split_bands(coefficients), strict=True)], axis=2
    )


class _Amplitudes:
    """A model of the size of each trial's DCT coefficients: the mean spectrum times a level per channel and band.

    A trial's levels depend on the subject and on artefacts, and vary far more than the classes differ. Each class's
    mean is removed from them, so they hold no class information, and the levels of any trial can be used for any class.
    """

    def __init__(self, trials: Trials, transform: Callable[[np.ndarray], np.ndarray]) -> None:
        logs = np.sum([np.log(np.abs(transform(chunk)) + _LOG_OFFSET).sum(0) for chunk in trials.chunks()], axis=0)
        self._spectrum, self._widths = np.exp(logs / len(trials)), band_widths(trials.n_times)

        def log_levels(x: np.ndarray) -> np.ndarray:
            powers = [np.square(band).mean(2) for band in _split_bands(transform(x) / self._spectrum)]
            return np.log(np.sqrt(np.stack(powers, axis=2)) + _LOG_OFFSET)

        levels = trials.apply(log_levels)
        overall = levels.mean(0)
        for rows in trials.groups("y"):
            levels[rows] += overall - levels[rows].mean(0)
        # The differences between channels are averaged over the session. Estimates from a single trial would distort
        # the signal that the channels have in common.
        shared = levels.mean(1, keepdims=True)
        for rows in trials.groups("subject", "session"):
            levels[rows] = shared[rows] + (levels[rows] - shared[rows]).mean(0)
        self._levels = np.exp(levels)

    def for_rows(self, rows: np.ndarray) -> np.ndarray:
        """Return the amplitudes (rows, channels, coefficients) of these trials."""
        return self._spectrum * np.repeat(self._levels[rows], self._widths, axis=2)


class Whitening:
    """A transform that divides each trial's DCT by its amplitudes, and then decorrelates the channels in each band."""

    def __init__(self, trials: Trials) -> None:
        self._trials = trials
        self._mean = trials.apply(lambda x: x.mean(2)).mean(0)[:, None]
        self._amplitudes = _Amplitudes(trials, self._dct)
        # `colour` uses the amplitudes of tapered trials. The ends of a filtered trial leak into its stop band, and
        # noise with the untapered amplitudes would have that power for the whole length of the trial.
        taper = np.hanning(trials.n_times + 2)[1:-1].astype(np.float32)
        taper /= np.sqrt(np.square(taper).mean())
        self._tapered_amplitudes = _Amplitudes(trials, lambda x: self._dct(x, taper))

        self._parts = np.split(np.arange(len(trials)), range(_ROWS_AT_ONCE, len(trials), _ROWS_AT_ONCE))
        scatter = np.zeros((len(band_widths(trials.n_times)), trials.n_chans, trials.n_chans))
        for rows in self._parts:
            scatter += [
                (band @ band.mT).sum(0) / band.shape[2]
                for band in _split_bands(self._normalised_dct(rows).astype(float))
            ]
        variances, axes = np.linalg.eigh(scatter / len(trials))
        spread = np.sqrt(np.where(variances > _VARIANCE_FLOOR * variances.max(), variances, 0))[:, None]
        inverse = np.divide(1, spread, out=np.zeros_like(spread), where=spread > 0)
        self._mix, self._unmix = (((axes * scale) @ axes.mT).astype(np.float32) for scale in (spread, inverse))

    def _dct(self, x: np.ndarray, taper: np.ndarray | float = 1.0) -> np.ndarray:
        # Unlike the Fourier transform, the cosine transform does not join the end of a trial to its start.
        return fft.dct((x - self._mean) * taper, norm="ortho")

    def _normalised_dct(self, rows: np.ndarray) -> np.ndarray:
        return self._dct(self._trials.read(rows)) / self._amplitudes.for_rows(rows)

    def whitened_trials(self) -> np.ndarray:
        """Return the whitened training trials (trials, channels, samples)."""
        parts = (_mix_per_band(self._unmix, self._normalised_dct(rows)) for rows in self._parts)
        return np.concatenate([fft.idct(part, norm="ortho") for part in parts])

    def colour(self, white: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Turn whitened signals into EEG, each with the levels of the training trial that `rows` gives for it."""
        normalised = _mix_per_band(self._mix, fft.dct(white, norm="ortho"))
        return fft.idct(normalised * self._tapered_amplitudes.for_rows(rows), norm="ortho") + self._mean
