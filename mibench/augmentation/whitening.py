"""An invertible map under which trials look like white noise."""

import numpy as np
from scipy import fft

from mibench.data.trials import Trials

_FLOOR = 1e-10  # of the largest power; below it, a direction holds only rounding


class Whitening:
    """Decorrelates the channels and then flattens each one's spectrum. It knows nothing of the classes."""

    def __init__(self, trials: Trials) -> None:
        self._mean = trials.apply(lambda x: x.mean(2)).mean(0)[:, None]
        scatter = np.zeros((trials.n_chans, trials.n_chans))
        for chunk in trials.chunks():
            centred = (chunk - self._mean).astype(np.float64)
            scatter += (centred @ centred.mT).sum(0)
        variances, axes = np.linalg.eigh(scatter / (len(trials) * trials.n_times))
        spread, inverse = _root_and_inverse(variances)
        self._mix, self._unmix = (((axes * scale) @ axes.T).astype(np.float32) for scale in (spread, inverse))
        power = np.sum([np.square(self._cosines(chunk)).sum(0) for chunk in trials.chunks()], axis=0)
        self._amplitude, self._flatten = _root_and_inverse(power / len(trials))

    def _cosines(self, x: np.ndarray) -> np.ndarray:
        # Unlike the Fourier transform, the cosine transform does not join the end of a trial to its start.
        return fft.dct(self._unmix @ (x - self._mean), norm="ortho")

    def whiten(self, x: np.ndarray) -> np.ndarray:
        return fft.idct(self._cosines(x) * self._flatten, norm="ortho")

    def colour(self, x: np.ndarray) -> np.ndarray:
        return self._mix @ fft.idct(fft.dct(x, norm="ortho") * self._amplitude, norm="ortho") + self._mean


def _root_and_inverse(power: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The root of `power` and its inverse. Both are 0 where there is no signal, as in a flat channel."""
    root = np.sqrt(np.where(power > _FLOOR * power.max(), power, 0))
    return root, np.divide(1, root, out=np.zeros_like(root), where=root > 0)
