"""Maps training trials to signals that look like white noise but for what their class adds, and such signals to EEG."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from scipy import fft

from mibench.data.trials import Trials

_FLOOR = 1e-10  # of the largest power; below it, a direction holds only rounding
_FAINT = 1e-6  # keeps the logarithm of a flat channel finite
_BANDS, _FEWEST_BINS = 10, 4
_ROWS_AT_ONCE = 256


def band_widths(n_times: int) -> list[int]:
    """How many cosines each band has. Bands widen with frequency, as the spectrum of EEG flattens."""
    edges = [0]
    for edge in np.round(n_times * np.linspace(0, 1, _BANDS + 1) ** 2).astype(int).tolist():
        if min(edge - edges[-1], n_times - edge) >= _FEWEST_BINS:
            edges.append(edge)
    return [stop - start for start, stop in pairwise([*edges, n_times])]


def _bands(cosines: np.ndarray) -> list[np.ndarray]:
    return np.split(cosines, np.cumsum(band_widths(cosines.shape[2]))[:-1], axis=2)


def _per_band(matrices: np.ndarray, cosines: np.ndarray) -> np.ndarray:
    return np.concatenate([matrix @ band for matrix, band in zip(matrices, _bands(cosines), strict=True)], axis=2)


class _Amplitudes:
    """The size of each trial's cosines: the trials' mean spectrum, times that trial's level in each channel and band.

    The levels come from the subject and from artefacts, and vary far more than the classes do. Each class's mean is
    taken out of them, so they say nothing of the class, and any trial's levels suit any class.
    """

    def __init__(self, trials: Trials, cosines: Callable[[np.ndarray], np.ndarray]) -> None:
        logs = np.sum([np.log(np.abs(cosines(chunk)) + _FAINT).sum(0) for chunk in trials.chunks()], axis=0)
        self._spectrum, self._widths = np.exp(logs / len(trials)), band_widths(trials.n_times)

        def log_levels(x: np.ndarray) -> np.ndarray:
            powers = [np.square(band).mean(2) for band in _bands(cosines(x) / self._spectrum)]
            return np.log(np.sqrt(np.stack(powers, axis=2)) + _FAINT)

        levels = trials.apply(log_levels)
        overall = levels.mean(0)
        for rows in trials.groups("y"):
            levels[rows] += overall - levels[rows].mean(0)
        # Channels differ as they do in the whole session. One trial's estimate would upset what they have in common.
        shared = levels.mean(1, keepdims=True)
        for rows in trials.groups("subject", "session"):
            levels[rows] = shared[rows] + (levels[rows] - shared[rows]).mean(0)
        self._levels = np.exp(levels)

    def of(self, rows: np.ndarray) -> np.ndarray:
        return self._spectrum * np.repeat(self._levels[rows], self._widths, axis=2)


class Whitening:
    """Divides each trial's cosines by their amplitudes, and then decorrelates the channels, band by band."""

    def __init__(self, trials: Trials) -> None:
        self._trials = trials
        self._mean = trials.apply(lambda x: x.mean(2)).mean(0)[:, None]
        self._own = _Amplitudes(trials, self._cosines)
        # The ends of a filtered trial leak into its stop band, which noise of those amplitudes would fill throughout.
        taper = np.hanning(trials.n_times + 2)[1:-1].astype(np.float32)
        taper /= np.sqrt(np.square(taper).mean())
        self._steady = _Amplitudes(trials, lambda x: self._cosines(x, taper))

        self._parts = np.split(np.arange(len(trials)), range(_ROWS_AT_ONCE, len(trials), _ROWS_AT_ONCE))
        scatter = np.zeros((len(band_widths(trials.n_times)), trials.n_chans, trials.n_chans))
        for rows in self._parts:
            scatter += [(band @ band.mT).sum(0) / band.shape[2] for band in _bands(self._levelled(rows).astype(float))]
        variances, axes = np.linalg.eigh(scatter / len(trials))
        spread = np.sqrt(np.where(variances > _FLOOR * variances.max(), variances, 0))[:, None]
        inverse = np.divide(1, spread, out=np.zeros_like(spread), where=spread > 0)
        self._mix, self._unmix = (((axes * scale) @ axes.mT).astype(np.float32) for scale in (spread, inverse))

    def _cosines(self, x: np.ndarray, taper: np.ndarray | float = 1.0) -> np.ndarray:
        # Unlike the Fourier transform, the cosine transform does not join the end of a trial to its start.
        return fft.dct((x - self._mean) * taper, norm="ortho")

    def _levelled(self, rows: np.ndarray) -> np.ndarray:
        return self._cosines(self._trials.read(rows)) / self._own.of(rows)

    def white(self) -> np.ndarray:
        """The trials as white signals."""
        parts = (_per_band(self._unmix, self._levelled(rows)) for rows in self._parts)
        return np.concatenate([fft.idct(part, norm="ortho") for part in parts])

    def colour(self, white: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """White signals as EEG, each at the levels of one of these rows of the trials."""
        levelled = _per_band(self._mix, fft.dct(white, norm="ortho"))
        return fft.idct(levelled * self._steady.of(rows), norm="ortho") + self._mean
